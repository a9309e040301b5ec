if (!exists('plot_format')) { plot_format = 'svg' }
face = sprintf('Helvetica,%g', font_size)
set encoding utf8
if (plot_format eq 'svg') { set terminal svg noenhanced size 96*width, 96*height \
    font 'Arial,'.face fontscale 4./3 background 'white'; dot = 0.65 }
if (plot_format eq 'png') { set terminal pngcairo noenhanced size 300*width, 300*height \
    font face fontscale 300./96 linewidth 3 pointscale 3; dot = 0.75 }
if (plot_format eq 'pdf') { set terminal pdfcairo noenhanced size width, height \
    font face fontscale 0.75 linewidth 1.2; dot = 0.45 }
