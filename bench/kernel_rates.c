/* The multiply-add rate of the two hottest kernels, against the most that the core can do.
 * kernel_speed.py compiles this once for each instruction set. Rates are in multiply-adds a nanosecond. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "../csrc/integral/integral.c"
#include "../csrc/series/series.c"

enum { POINTS = OB_BLOCK, TERMS = 24, SIZE = 161, CHAINS = 12, REPEATS = 2000, ROUNDS = 60 };
static double in[4][2 * SIZE + OB_SPARE], out[2][SIZE];
static ob_moment moments[(TERMS + 1) * OB_MAX_POTENTIALS];
static volatile double sink, source = 0.999;

static double now(void) {
    struct timespec t;
    timespec_get(&t, TIME_UTC);
    return t.tv_sec * 1e9 + t.tv_nsec;
}

static double peak(void) {
    vec chain[CHAINS], factor = splat(source), shift = splat(1 - source);
    for (int k = 0; k < CHAINS; k++) chain[k] = splat(k * source);
    for (int step = 0; step < 100; step++)
        for (int k = 0; k < CHAINS; k++) chain[k] = chain[k] * factor + shift;
    for (int k = 1; k < CHAINS; k++) chain[0] += chain[k];
    sink = total(chain[0]);
    return 100.0 * CHAINS * LANES;
}

static double convolution(void) {
    in[0][0] = source;
    OB_KERNEL(correlate)(SIZE, in[0], in[1], SIZE - 1, in[2], in[3], out[0], out[1]);
    sink = out[0][7] + out[1][SIZE - 2];
    return 4.0 * SIZE * (SIZE - 1);
}

static double multipole(void) {
    static const ob_half_plane plane = {.precision = 99};
    const ob_wall_sums sums = {.half_plane = &plane, .n_potentials = 2, .terms = TERMS, .moments = moments};
    const ob_cell cell = {.radius = 1};
    pole_sums sum[2] = {0};
    for (int i = 0; i < POINTS; i += LANES)
        add_expansion(&sums, 2, AT_TARGET, &cell, constant(3 + i * source, 1), 4, sum);
    for (int p = 0; p < 2; p++) sink = total(norm2(add(sum[p].d1, add(sum[p].derivative, sum[p].d2))));
    return 24.0 * TERMS * POINTS;
}

int main(void) {
    double (*const works[3])(void) = {peak, convolution, multipole};
    double best[3] = {0};
    for (size_t k = 0; k < sizeof in / sizeof(double); k++) in[k % 4][k / 4] = rand() / (double)RAND_MAX;
    for (size_t k = 0; k < sizeof moments / sizeof(ob_moment); k++)
        moments[k] = (ob_moment){{in[0][k], in[1][k]}, {in[2][k], in[3][k]}};
    for (int round = 0; round < ROUNDS; round++)
        for (int k = 0; k < 3; k++) {
            double done = 0, start = now();
            while (now() - start < 3e6)
                for (int repeat = 0; repeat < (k ? 10 : REPEATS); repeat++) done += works[k]();
            done /= now() - start;
            best[k] = done > best[k] ? done : best[k];
        }
    printf("%g %g %g\n", best[0], best[1], best[2]);
}
