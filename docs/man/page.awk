# Turns the text of dbar --help into a man page. Each paragraph of the text becomes a section.

# roff would set these as typographer's marks, which a shell does not take.
function literal(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    gsub(/\^/, "\\(ha", text)
    return "\\&" text
}

function begin(name) {
    section = name
    print ".SH " name
}

function item(term, meaning) {
    print ".TP\n\\fB" literal(term) "\\fR\n" literal(meaning)
}

NR == 1 {
    print ".TH DBAR 1 \"\" \"dbar " version "\" \"User Commands\"\n.nh\n.ad l"
    sub(/^dbar /, "")
    sub(/\.$/, "")
    print ".SH NAME\ndbar \\- " $0
    next
}
/^$/ { next }
/^Usage:/ { begin("SYNOPSIS"); next }
/^POTENTIAL / {
    begin("DESCRIPTION")
    print "Every command runs the same alone, under mpirun and under srun."
    print "Results go to standard output, and progress and messages to standard error."
    print "The words in capitals stand for groups of options:"
}
/^Options/ { begin("OPTIONS"); print "Defaults are in brackets."; next }
/^Examples:/ { begin("EXAMPLES"); next }
/^Exit status: / { begin("EXIT STATUS"); sub(/^Exit status: /, "") }

{ sub(/^ +/, "") }
section == "SYNOPSIS" && /^dbar / { usage = $0; next }
section == "SYNOPSIS" { item(usage, $0); next }
(section == "DESCRIPTION" || section == "OPTIONS") && match($0, /  +/) {
    item(substr($0, 1, RSTART - 1), substr($0, RSTART + RLENGTH))
    next
}
section == "OPTIONS" || section == "EXAMPLES" { print ".PP" }
{ print literal($0) }

END {
    begin("FILES")
    item(jobs, "job templates")
    begin("SEE ALSO")
    print ".BR mpirun (1),\n.BR srun (1),\nand the manual in the docs folder of the source."
}
