# Columns: x1, x2, and the logarithms of the target and of q1, q2, ..., each less its greatest.
stats data using "x1" name "x" nooutput
eval linear_tics("x", x_min, x_max, 36)
set view map
set contour base
unset surface
set cntrlabel onecolor
set lmargin at screen 0.16
set rmargin at screen 0.96
set bmargin at screen 0.19
set tmargin at screen 0.88
set border 15
unset grid
set xtics offset 0, 0.4
set xlabel "x1" offset 0, 0.8
set ylabel "x2"
set autoscale xfix
set autoscale yfix
set zrange [-31:1]
set key at screen 0.95, screen 0.98 maxrows 1 samplen 1.5
set cntrparam levels discrete -0.5, -2, -4.5
# Clipping a proposal's logarithm to a band around -2 leaves it that one contour.
band(z) = z > -1 ? -1 : z < -4 ? -4 : z
splot for [k = 1:proposals] data using "x1":"x2":(band(column("q".k))) with lines \
          linewidth 1.2 linecolor rgb "#999999" title (k == 1 ? "proposals" : ""), \
      data using "x1":"x2":"target" with lines linewidth 2 linecolor rgb "black" title subject
