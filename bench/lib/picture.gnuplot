# Draws picture.png from the files that picture.sql writes.

load "counts.gnuplot"

set terminal pngcairo size 1350, 1020 font "DejaVu Sans,14" noenhanced
set output "picture.png"
unset key
unset tics
unset colorbox
set border linecolor "#b0b0b0"
set xrange [-74.52:-73.48]
set yrange [40.45:41.31]
set title offset 0, -0.7

from_start = 0x2a7fc9
from_end = 0xf08a1c
side_colour(forward) = forward > 0 ? from_start : from_end

roads = '"roads.txt" with vectors nohead linewidth 0.4 linecolor "#d0d0d0"'
route = '"route.txt" with lines linewidth 1.5 linecolor "black"'
ends = '"ends.txt" with points pointtype 6 pointsize 2.5 linewidth 2 linecolor "black"'

set multiplot layout 2, 3 margins 0.005, 0.995, 0.04, 0.96 spacing 0.006, 0.045

set label 1 at screen 0.005, 0.018 font ",11" \
    "Blue: settled from the start. Orange: from the end. Black: the route."
set label 2 at screen 0.995, 0.018 right font ",11" \
    "Data: 9th DIMACS Implementation Challenge, from the US Census Bureau"

# The fewer the vertices, the larger their dots.
methods = "dijkstra bidirectional arcflags ch chase"
sizes = "0.12 0.12 0.8 0.8 0.8"
do for [i = 1:words(methods)] {
    method = word(methods, i)
    set title sprintf("%s: %s vertices settled", method, value("settled_" . method))
    plot @roads, \
         "settled.txt" using (strcol(1) eq method ? $2 : NaN):3:(side_colour($4)) \
             with points pointtype 7 pointsize word(sizes, i) + 0 linecolor rgb variable, \
         @route, @ends
    unset label
}

array tints = [0x2a7fc9, 0xf08a1c, 0x4ca64c, 0xd94f4f, 0x9467bd, 0x8c564b, 0xe88ac9, 0x17becf]
set title "the regions of arcflags and chase"
plot "regions.txt" using 1:2:(tints[int($3) % |tints| + 1]) \
         with points pointtype 7 pointsize 0.12 linecolor rgb variable, \
     @route, @ends

unset multiplot
