# Draws the times by Dijkstra rank from the file that "measures" names, to standard output.

set terminal pngcairo size 1100, 620 font "DejaVu Sans,13" noenhanced
set datafile separator tab
set key outside right top reverse Left samplen 3
set xlabel "Dijkstra rank: how many vertices are nearer to the start than the end is"
set ylabel "Microseconds for a cost"
set logscale x 2
set logscale y 10
set autoscale xfix
set xtics 16, 4
set grid linecolor "#c0c0c0"
set border 3
set tics nomirror

# Each peer is dashed, in the colour of the method that is most like it.
array subjects = ["RoutingKit CCH", "RoutingKit CH", "cch", "ch", "chase", "HC2L", "labels"]
array colours = [0xf08a1c, 0x2a7fc9, 0xf08a1c, 0x2a7fc9, 0x4ca64c, 0x9467bd, 0x9467bd]
array dashes = [2, 2, 1, 1, 1, 2, 1]
lines_of(subject) = sprintf("< sed -n 's/^%s\\trank //p' '%s'", subject, measures)

plot for [i = 1:|subjects|] lines_of(subjects[i]) using (2 ** $1):($2 * 1e6) \
    with linespoints linewidth 2 dashtype dashes[i] pointtype (dashes[i] == 1 ? 7 : 6) \
    linecolor rgb colours[i] title subjects[i]
