# Columns: x, the target, the target times g, and q1, q2, ...
stats data using "x" name "x" nooutput
# A pole or a slow tail would be one spike on a linear axis.
stats data using "target" name "t" nooutput
spiked = t_min >= 0 && t_max > 100*t_up_quartile && t_max < 1e12*t_lo_quartile
if (spiked) {
    set logscale y
    set format y "%g"
    set yrange [t_lo_quartile/30:*]
}
eval linear_tics("x", x_min, x_max, 36)
set xlabel "x"
set ylabel "density"
set autoscale xfix
set key above maxrows 1 samplen 1.5 width -1
set xzeroaxis linetype 1 linecolor rgb "#BBBBBB"
plot for [k = 1:proposals] data using "x":(column("q".k)) with lines \
         linewidth 1.2 linecolor rgb "#999999" title (k == 1 ? "proposals" : ""), \
     data using "x":"target" with lines linewidth 2.2 linecolor rgb "black" title subject, \
     for [k = 1:weighted] data using "x":(spiked ? abs(column("weighted")) : column("weighted")) \
         with lines dashtype 2 linewidth 1.6 linecolor rgb "#332288" \
         title (spiked ? "target × |g|" : "target × g")
