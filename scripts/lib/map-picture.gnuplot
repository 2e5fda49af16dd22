# Draws picture.png from the files that map-picture.sql writes. "subject" says which.

set terminal pngcairo size 1100, 980 font "DejaVu Sans,13" noenhanced
set output "picture.png"
unset tics
set border linecolor "#b0b0b0"
set margins 0.2, 0.2, 0.1, 0.1
set xrange [14.305:14.585]
set yrange [35.800:36.002]
set key top right reverse Left invert samplen 2 spacing 1.3
set style fill solid noborder

set label "Map data © OpenStreetMap contributors" at graph 0.01, 0.02 font ",11"
set label "Valletta" at 14.522, 35.905 front
set label "Ċirkewwa" at 14.310, 35.994 front

if (subject eq "alternatives") {
    plot "roads.txt" with lines linewidth 0.5 linecolor "#a0a0a0" notitle, \
         "alternatives.txt" index 2 with lines linewidth 3.5 linecolor "#2a9d55" title "path 3", \
         "" index 1 with lines linewidth 3.5 linecolor "#e8772e" title "path 2", \
         "" index 0 with lines linewidth 3.5 linecolor "#1660b8" title "path 1", \
         "ends.txt" with points pointtype 7 pointsize 1.8 linecolor "#1660b8" notitle
    exit
}

plot "isochrones.txt" index 2 with filledcurves closed fillcolor "#fdf0c2" title "9 minutes", \
     "" index 1 with filledcurves closed fillcolor "#fbcf8b" title "6 minutes", \
     "" index 0 with filledcurves closed fillcolor "#f59f63" title "3 minutes", \
     "roads.txt" with lines linewidth 0.5 linecolor "#808080" notitle, \
     "route.txt" with lines linewidth 3.5 linecolor "#1660b8" title "route", \
     "ends.txt" with points pointtype 7 pointsize 1.8 linecolor "#1660b8" notitle
