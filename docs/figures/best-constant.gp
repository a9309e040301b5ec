# Run gnuplot on this file, in this folder.
set terminal svg size 520,340 font "sans,12" background "#ffffff"
set output "best-constant.svg"
set logscale y
set format y "10^{%T}"
set xrange [1.6:10.4]
set yrange [5e-6:3]
set xlabel "N, the number of proposals"
set ylabel "c in R2 ≥ c R3"
set border 3
set tics nomirror
unset mytics
set key top right samplen 1
plot "best-constant.dat" using 1:2:3 with filledcurves fc rgb "#e4e4e4" title "open", \
    "" using 1:3 with points pt 6 ps 1.1 lw 1.4 lc rgb "#D55E00" title "refuted, and above", \
    "" using 1:2 with points pt 7 ps 0.6 lc rgb "#0072B2" title "proved, and below"
