if (plot_format eq 'tex') { set terminal cairolatex pdf size width, height linewidth 1.8 \
    font sprintf(',%g', font_size) header sprintf('\fontsize{%g}{0}\selectfont', font_size). \
    '\providecommand\definecolor[3]{}\ifdefined\CurrentFilePath\graphicspath{{\CurrentFilePath/}}\fi'
    dot = 0.45 }
say(plain, latex) = plot_format eq 'tex' ? latex : plain
