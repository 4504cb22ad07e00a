# The paper's plots, from the tables in data/. Run it in the folder that holds data/.
set encoding utf8
set datafile separator ','
set datafile missing NaN
colours = '#1f6fb4 #e07b1a #2a9d6a #c8383c #222222 #8560b5 #45b5d8 #8a5a3c'
marks = '7 5 9 11 13 6 4 8'
do for [i = 1:8] {
    set linetype i linecolor rgb word(colours, i) linewidth 2 pointtype (word(marks, i) + 0) pointsize 0.8
}
set border linecolor rgb '#777777'
set tics nomirror textcolor rgb '#333333'
set grid linetype -1 linecolor rgb '#e6e6e6'
set key samplen 2
set style data linespoints

schemes = 'ldd lfv picard newton auto'
table(name) = 'data/'.name.'.csv'
of_run(run, name) = column('run') == run ? column(name) : NaN
if_finished(value) = strcol('status') eq 'finished' ? value : NaN
# Starts a picture with panels side by side.
picture(name, panels) = sprintf("unset multiplot; set terminal pngcairo size %d,400 font 'sans,10'; ", \
    panels == 1 ? 640 : 480 * panels) . sprintf("set output '%s.png'; set multiplot layout 1,%d", name, panels)

# ---- Iteration by iteration ----

set logscale y
set format y '10^{%T}'
set xlabel 'iteration'
norms = 'increment_l2 increment_max head_jump flux_jump g_increment'
norm_titles = '"increment, L2" "increment, maximum" "jump of head" "jump of flux" "increment of g"'

eval picture('errors', 2)
set title 'Exact case: ldd at t = 0.2'
plot for [i = 1:5] table('meshes_last') using 'iteration':(of_run(3, word(norms, i))) title word(norm_titles, i)
set title 'Van Genuchten case: ldd at t = 0.2'
plot for [i = 1:5] table('realistic_errors_last') using 'iteration':(column(word(norms, i))) title word(norm_titles, i)

set ylabel 'L2 increment'
eval picture('schemes', 2)
set title 'From the last step''s heads, t = 0.2'
set yrange [1e-11:*]
plot for [i = 1:5] table('meshes_last') using 'iteration':(of_run(4 * i - 1, 'increment_l2')) title word(schemes, i)
set title 'From h = -5, at the last step tried'
set xrange [0:40]
set yrange [1e-7:1e5]
plot for [i = 1:4] table('guess_last') using 'iteration':(of_run(i, 'increment_l2')) title word(schemes, i)
set autoscale

eval picture('meshes', 1)
set title 'ldd by mesh, t = 0.2'
plot for [i = 1:4] table('meshes_last') using 'iteration':(of_run(i, 'increment_l2')) \
    title 'dx = '.word('0.1 0.05 0.02 0.01', i)

eval picture('steps', 3)
set yrange [1e-8:*]
do for [panel = 1:3] {
    set title sprintf('τ = %s, λ = %s, t = 0.5', word('0.1 0.01 0.001', panel), word('2 4 10', panel))
    plot for [i = 1:5] table('steps_last') using 'iteration':(of_run(5 * panel - 5 + i, 'increment_l2')) \
        title word(schemes, i)
}

eval picture('realistic', 2)
do for [step in '20 94'] {
    set title sprintf('Van Genuchten case, t = %g', step / 100.)
    plot for [i = 1:7] table('realistic_history') \
        using 'iteration':(column('step') == step + 0 ? of_run(i, 'increment_l2') : NaN) \
        title word(schemes.' "ldd, L = 0.5" "lfv, L = 0.5"', i)
}

eval picture('stabilisation', 1)
set title 'ldd by L, at step 50 or the step that failed'
set key outside
set xrange [0:80]
set yrange [1e-7:10]
plot for [i = 1:6] table('stabilisation_last') using 'iteration':(of_run(i, 'increment_l2')) with lines \
    title 'L = '.word('0.1 0.15 0.25 0.5 1 5', i)

eval picture('convex', 2)
set key inside
set title 'Convex coupling, t = 0.2'
set yrange [1e-7:0.1]
plot for [i = 1:8] table('convex_last') using 'iteration':(of_run(i, 'increment_l2')) with lines \
    title 'η = '.word('0.01 0.1 0.3 0.5 0.7 0.8 0.9 0.99', i)

# ---- Rates ----

unset logscale
set autoscale
set format y '%g'
set ylabel 'rate'
set yrange [0.3:1]
set xlabel 'η'
set key bottom left
plot table('convex') using 'solver.eta':(if_finished(column('rate'))) title 'convex', \
    table('lambda') using (column('solver.lambda') / (1 + column('solver.lambda'))): \
        (column('solver.L') == 0.25 ? column('rate') : NaN) title 'Robin, λ = η/(1 - η)'

$published << END
0.1,.9020,NaN
1,.6223,.7675
4,.4221,NaN
10,.5480,.7750
100,.7721,.8138
END
eval picture('lambda', 1)
set title 'Rate of ldd, t = 0.2'
set xlabel 'λ'
set logscale x
plot for [i = 1:2] table('lambda') using 'solver.lambda': \
        (column('solver.L') == word('0.25 1', i) + 0 ? if_finished(column('rate')) : NaN) title 'L = '.word('0.25 1', i), \
    for [i = 1:2] $published using 1:i + 1 with points linetype i pointtype 6 pointsize 1.8 \
        title 'published, L = '.word('0.25 1', i)

eval picture('strips', 1)
set title 'More subdomains'
set xlabel 'strips'
set ylabel 'sweeps per step'
set logscale x 2
set yrange [0:*]
set key top left
plot for [i in '1 5'] table('strips') using 'solver.strips': \
    (strcol('solver.scheme') eq word(schemes, i + 0) ? if_finished(column('sweeps') / column('steps')) : NaN) \
    linetype i + 0 title word(schemes, i + 0)

# ---- Cost ----

unset logscale
eval picture('cost', 2)
set xlabel 'simulated time'
set ylabel 'wall time (s)'
do for [panel = 1:2] {
    set title 'τ = 0.001, '.word('"no preconditioner" "default preconditioner"', panel)
    plot for [i = 1:3 + panel] table(word('plain_cost_spent cost_spent', panel)) using 'time':(of_run(i, 'seconds')) \
        with lines title word(schemes, i)
}

eval picture('threads', 1)
set title 'One thread and all cores, dx = 0.005'
set xlabel 'threads'
set xtics 1
set key outside top right
plot for [i = 1:5] table('threads') \
    using 'threads':(strcol('solver.scheme') eq word(schemes, i) ? column('seconds') : NaN) title word(schemes, i)
set xtics autofreq

# ---- Accuracy ----

eval picture('accuracy', 2)
set autoscale
set key inside bottom right
set xlabel 'x'
set ylabel 'head'
set title 'Beside y = 0.5 at t = 1'
plot table('profile_ldd') using 'x':'exact' with lines linetype 2 title 'exact', \
    '' every 8 using 'x':'head' with points linetype 1 title 'ldd'
set title 'dx = 0.01, τ = 0.0002'
set ylabel 'relative error (%)'
set yrange [0:0.04]
set key top right
plot table('profile_ldd') using 'x':'percent' with lines title 'ldd', \
    table('profile_auto') using 'x':'percent' with lines linetype 5 title 'auto', \
    0.03 with lines linetype 4 dashtype 2 title 'published bound'
unset multiplot
