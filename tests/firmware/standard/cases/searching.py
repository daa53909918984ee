"""Sections 5.7, 5.8 and C.1: searches within the buffer."""

from .case import LINES, Case

ABAB = "Iab ab ab ab$ J "
"""Matches start at 0, 3, 6 and 9."""
KINDS = "I-aZ7.¤_ \t\n$ J "
LONG = "the quick brown fox jumps over the lazy dog"


def ends(construct, *positions):
    """Every match of `construct` in KINDS ends at one of `positions`."""
    return Case(KINDS + f"<S{construct}$; .=>", "\n".join(map(str, positions)))


CASES = [
    # Table 5-7A
    Case(ABAB + "Sab$ .= ^S= S$ .= 2@S/AB/ .=", "2\n-2\n5\n11"),
    Case(ABAB + "5Sab$", error="SRH"),
    Case(ABAB + ":S$= -:S$= .=", "0\n0\n0"),
    Case(ABAB + "0Sab$", error="ISA"),
    Case(ABAB + "Sab$ :Sxyz$= .= ^S=", "0\n0\n-2"),
    Case(ABAB + "16ED 4J :Sxyz$= .=", "0\n4"),
    Case(ABAB + "3J -Sab$ .= 4J -S$ .= 2J -S$ .= ZJ -3S$ .=", "5\n5\n2\n5"),
    Case(ABAB + "ZJ -5:Sab$= .=", "0\n0"),
    Case(ABAB + "@:S/b/= :@S/a/= .=", "-1\n-1\n4"),
    Case("Iaaaaaaaaaaaa$ J 5Saa$ .= J 64ED 5Saa$ .=", "10\n6"),
    Case(f"I{LONG}! {LONG}?$ J S{LONG}?$ .= ^S= -S{LONG}!$ .=", "89\n-44\n44"),
    Case(f"I{LONG}$ J :Sx{LONG[1:]}$= :S{LONG[:-1]}x$= :S{LONG}x$=", "0\n0\n0"),
    Case("Iab$ J <Sa$ 1= Sx$ 2=> 3=", "1\n3", warnings=("Search fail in iter",)),
    Case("@^UM/Sx$/ <MM>", error="SRH"),
    # Table 5-7B and C.1.1
    Case(ABAB + "1,3:FBab$= .= 1,2:FBab$= .=", "-1\n5\n0\n5"),
    Case(ABAB + "8,1@FB/ab/ .= 8,7:FBab$= .=", "8\n0\n8"),
    Case(ABAB + "3J .,.:FBab$= .,.:FBab$= .=", "-1\n0\n5"),
    Case(ABAB + "0,12FBab$", error="POP"),
    Case(LINES + "C :FBt$= .= 2FBt$ .=", "0\n1\n6"),
    Case(LINES + "FBtwo$", error="SRH"),
    Case(LINES + "FBe\ntw$ .=", "7"),
    Case(LINES + "13J 0FBt$ .= 0:FBo$= -FBo$ .=", "11\n0\n8"),
    Case(ABAB + "::Sab$= .= ::Sab$= .=", "-1\n2\n0\n2"),
    Case(ABAB + "C 2,1:Sab$= .= 3,1:Sab$= .=", "0\n1\n-1\n5"),
    Case(ABAB + "C -3,:Sab$= .= 2,-:Sab$= 3,-:Sab$=", "-1\n5\n0\n-1"),
    Case(ABAB + "C 0,1:Sx$= .= 0,3Sab$ .=", "0\n1\n11"),
    # Table 5-7C
    Case(ABAB + "FSab$xyz$ .= ^S= 2FS$$ .= HT", "3\n-3\n7\nxyz ab  ab"),
    Case(ABAB + "ZJ -2@FS/ab/$/ :FSx$y$= HT", "0\nab ab $ ab"),
    Case(ABAB + "FSab$^EQA$ HT", "^EQA ab ab ab"),
    Case(ABAB + "C 2,1:FSab$x$= ::FSb$y$= HT", "0\n-1\nay ab ab ab"),
    Case(ABAB + "FCb$1$ 7,4FCb$2$ 8,Z@FC/b/3/ :FCb$4$= HT", "0\na1 ab a2 a3"),
    Case(LINES + "2FCw$W$ -FCn$N$ HT", "oNe\ntWo\nthree\nfour"),
    Case(ABAB + "ZJ -FNab$1$ -F_ab$2$ HT", "ab ab 2 1"),
    Case("Iab$ J FSa$b", error="UTC"),
    # Table 5-8A
    Case("Ia\x18^$ J S^Q\x18$ .= J S\x12\x18$ .= S^Q^$ .=", "2\n2\n3"),
    Case("IaAa$ J -1^X S^Wa$ .= S^VA$ .=", "2\n3"),
    Case("Ia^Xb$ J 1ED S^X$ .= J S\x18$ .=", "3\n1"),
    Case("Ixa1b$ J @^UA/a\x05D/ 98U.B S^EQA^EU.B$ .= ^S=", "4\n-3"),
    Case("Iabab$ J Sa$ S^EQ_b$ .= :G_ G_ HT", "4\nabababab"),
    Case("Ia\x05\x18$ J 5UA S^EUA$ .= J 24UA S^EUA$ .=", "2\n3"),
    Case("Sa^Q$", error="ISS"),
    Case("S^V$", error="ISS"),
    Case("S^1$", error="IUC"),
    Case("S^EQ?$", error="IQN"),
    Case("S^EZ$", error="ICE"),
    Case("Sa^E$", error="ICE"),
    Case("S^E[a,b$", error="ICE"),
    Case("S^E<8>$", error="ICE"),
    # Table 5-8B
    ends("^X", *range(1, 12)),
    ends("^EX", *range(1, 12)),
    ends("^S", 1, *range(5, 12)),
    ends("^EB", 1, *range(5, 12)),
    ends("^N^S", 2, 3, 4),
    ends("^Nz^ER", 2),
    ends("^EA", 2, 3),
    ends("^EC", 2, 3, 4, 5, 6),
    ends("^ED", 4),
    ends("^EL", 11),
    ends("^ER", 2, 3, 4),
    ends("^ES", 9),
    ends("^EV", 2),
    ends("^ew", 3),
    ends("^EM^ER", 4),
    ends("^E<132>", 3),
    ends("^E[A,^ED,_]", 2, 4, 7),
    ends("^N^E[^EC,^EL]", 1, 7, 8, 9, 10),
    Case(KINDS + "@^UA/z7-/ <S^EGA$; .=>", "1\n4"),
    Case("Ia \t b$ J Sa^ESb$ ^S= J :Sab^ES$= Sa^EM^Nb$ .=", "-5\n0\n4"),
    Case("Ia$ J :Sa^X$= :Sa^Nb$=", "0\n0"),
    # ^X and ES
    Case("I{A$ J :S[a$= J -1^X :S[$= :Sa$= :S{A$= ^X=", "-1\n0\n0\n-1\n-1"),
    Case("I_\xc3\xa9$ J :S\x7f$= :Sa$= :S\xe3$= :S\xc3\xa9$=", "0\n0\n0\n-1"),
    Case("I\xc9\xf1$ J 256ED :Sen$=", "-1", firmware_only=True),
    Case(LINES + "-1ES Stw$ 1ES Sth$ ^^!ES Sf$", "two\nth\nree\nf!our"),
    Case(LINES + "2*256+^^!ES Stw$", "one\ntw!o\nthree"),
    Case(LINES + "-1ES 1<Stw$> @^UM/Sth$/ MM ES=", "-1"),
]
