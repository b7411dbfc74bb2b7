/* Kernels of the series method. series.h says what each computes. */
#include "../common/elementary.h"
#include "../common/path.h"

/* Registers of outputs that one sweep keeps, so that enough sums are in flight to hide the latency. */
#define GROUP 4
/* The same, for sweeps that keep more than one sum for each point. */
#define PAIR 2

/* Taps a register's width apart read the same registers of x. Taking this many together spares loads, most of which
 * straddle two cache lines. Only AVX-512 has the registers to hold more than two taps. */
#define SHARING (LANES == 8 ? 4 : 2)

/* Add `sharing` taps, LANES apart, to `group` registers of sums. Register m of x serves tap k for the sum m - k. */
INLINE void add_taps(int group, int sharing, const double *f_re, const double *f_im, const double *x_re,
                     const double *x_im, cvec *sum) {
    UNROLLED for (int m = 0; m < group + sharing - 1; m++) {
        const cvec x = load_pair(x_re + m * LANES, x_im + m * LANES, LANES);
        UNROLLED for (int k = 0; k < sharing; k++)
            if (0 <= m - k && m - k < group)
                sum[m - k] = mul_add(constant(f_re[k * LANES], f_im[k * LANES]), x, sum[m - k]);
    }
}

/* `group` registers of outputs, of which `left` are wanted. The taps go in runs that share, and the last few singly. */
INLINE void correlate_group(int group, ptrdiff_t taps, const double *f_re, const double *f_im, ptrdiff_t left,
                            const double *x_re, const double *x_im, double *out_re, double *out_im) {
    cvec sum[GROUP];
    ptrdiff_t j = 0;
    for (int g = 0; g < group; g++) sum[g] = constant(0, 0);
    UNROLLED for (int sharing = SHARING; sharing > 1; sharing /= 2)
        for (; taps - j >= sharing * LANES; j += sharing * LANES)
            for (ptrdiff_t i = j; i < j + LANES; i++)
                add_taps(group, sharing, f_re + i, f_im + i, x_re + i, x_im + i, sum);
    for (; j < taps; j++) add_taps(group, 1, f_re + j, f_im + j, x_re + j, x_im + j, sum);
    for (int g = 0; g < group; g++) store_pair(out_re + g * LANES, out_im + g * LANES, left - g * LANES, sum[g]);
}

void OB_KERNEL(correlate)(ptrdiff_t taps, const double *f_re, const double *f_im, ptrdiff_t count,
                          const double *x_re, const double *x_im, double *out_re, double *out_im) {
    ptrdiff_t i = 0;
    for (; count - i > 2 * LANES; i += GROUP * LANES)
        correlate_group(GROUP, taps, f_re, f_im, count - i, x_re + i, x_im + i, out_re + i, out_im + i);
    if (i < count) correlate_group(2, taps, f_re, f_im, count - i, x_re + i, x_im + i, out_re + i, out_im + i);
}

INLINE void horner(int with_slope, ptrdiff_t terms, const double *c, ptrdiff_t count, const double *x_re,
                   const double *x_im, double *p_re, double *p_im, double *slope_re, double *slope_im) {
    for (ptrdiff_t i = 0; i < count; i += PAIR * LANES) {
        const ptrdiff_t at[PAIR] = {i, i + LANES < count ? i + LANES : i}; /* a last, lone register is done twice */
        cvec x[PAIR], p[PAIR], slope[PAIR];
        for (int g = 0; g < PAIR; g++) {
            x[g] = load_pair(x_re + at[g], x_im + at[g], count - at[g]);
            p[g] = slope[g] = constant(0, 0);
        }
        for (ptrdiff_t k = terms - 1; k >= 0; k--)
            for (int g = 0; g < PAIR; g++) {
                if (with_slope) slope[g] = mul_add(slope[g], x[g], p[g]);
                p[g] = mul_add(p[g], x[g], interleaved(c + 2 * k));
            }
        for (int g = 0; g < PAIR; g++) {
            store_pair(p_re + at[g], p_im + at[g], count - at[g], p[g]);
            if (with_slope) store_pair(slope_re + at[g], slope_im + at[g], count - at[g], slope[g]);
        }
    }
}

void OB_KERNEL(horner)(ptrdiff_t terms, const double *c, ptrdiff_t count, const double *x_re, const double *x_im,
                       double *p_re, double *p_im, double *slope_re, double *slope_im) {
    if (slope_re)
        horner(1, terms, c, count, x_re, x_im, p_re, p_im, slope_re, slope_im);
    else
        horner(0, terms, c, count, x_re, x_im, p_re, p_im, NULL, NULL);
}

/* For `group` registers of points, from the point `first`. Re x^k is cos kt, and Im x^k is sin kt. */
INLINE void wave_group(int series, int group, ptrdiff_t terms, const ob_wave *waves, ptrdiff_t first, ptrdiff_t count,
                       const double *x_re, const double *x_im, ob_wave_totals *out) {
    cvec x[PAIR], power[PAIR], cosines[OB_WAVE_GROUP][PAIR], sines[OB_WAVE_GROUP][PAIR];
    for (int g = 0; g < group; g++) {
        const ptrdiff_t at = first + g * LANES;
        x[g] = load_pair(x_re + at, x_im + at, count - at);
        power[g] = constant(1, 0);
        for (int s = 0; s < series; s++) cosines[s][g] = sines[s][g] = constant(0, 0);
    }
    for (ptrdiff_t k = 0; k < terms; k++)
        UNROLLED for (int g = 0; g < group; g++) {
            UNROLLED for (int s = 0; s < series; s++) {
                const ob_wave *wave = waves + s * terms + k;
                cosines[s][g] = add(cosines[s][g], scale(power[g].re, interleaved(wave->of_cos)));
                sines[s][g] = add(sines[s][g], scale(power[g].im, interleaved(wave->of_sin)));
            }
            power[g] = mul(power[g], x[g]);
        }
    for (int g = 0; g < group; g++) {
        const ptrdiff_t at = first + g * LANES;
        for (int s = 0; s < series; s++) {
            store_pair(out[s].cos_re + at, out[s].cos_im + at, count - at, cosines[s][g]);
            store_pair(out[s].sin_re + at, out[s].sin_im + at, count - at, sines[s][g]);
        }
    }
}

void OB_KERNEL(waves)(int series, ptrdiff_t terms, const ob_wave *waves, ptrdiff_t count, const double *x_re,
                      const double *x_im, ob_wave_totals *out) {
    ptrdiff_t i = 0;
    if (series == OB_WAVE_GROUP) { /* enough sums are in flight with one register of points */
        for (; i < count; i += LANES) wave_group(OB_WAVE_GROUP, 1, terms, waves, i, count, x_re, x_im, out);
        return;
    }
    for (; count - i > LANES; i += PAIR * LANES) wave_group(1, PAIR, terms, waves, i, count, x_re, x_im, out);
    if (i < count) wave_group(1, 1, terms, waves, i, count, x_re, x_im, out);
}

void OB_KERNEL(log_chain)(ptrdiff_t links, const double *p, const double *weight, ptrdiff_t count,
                          const double *z_re, const double *z_im, double *out_re, double *out_im) {
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const cvec z = load_pair(z_re + i, z_im + i, count - i);
        cvec sum = constant(0, 0);
        for (ptrdiff_t k = 0; k < links; k++) {
            const cvec from_start = sub(z, interleaved(p + 2 * k));
            const cvec from_end = sub(z, interleaved(p + 2 * (k + 1)));
            const cvec direction = mul(from_start, conjugate(from_end)); /* that of their ratio */
            sum.re += 0.5 * weight[k] * real_log(norm2(from_start) / norm2(from_end));
            sum.im += weight[k] * argument(direction.re, direction.im);
        }
        store_pair(out_re + i, out_im + i, count - i, sum);
    }
}

void OB_KERNEL(logarithm)(ptrdiff_t count, const double *z_re, const double *z_im, double *out_re,
                          double *out_im) {
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const cvec z = load_pair(z_re + i, z_im + i, count - i);
        store(out_re + i, count - i, 0.5 * real_log(norm2(z)));
        if (out_im) store(out_im + i, count - i, argument(z.re, z.im));
    }
}

/* Lagrange weights on the cells -2 ... 3 round each position, and the first of those cells. */
static void stencil(ptrdiff_t count, const double *restrict position, int *restrict first,
                    double (*restrict weight)[OB_BLOCK]) {
    for (ptrdiff_t i = 0; i < count; i++) {
        const int cell = (int)position[i];
        const double t = position[i] - cell;
        /* The weight of cell j is the product of (t - m) / (j - m) over the other cells m. */
        const double left = (t + 2) * (t + 1);
        const double middle = t * (t - 1);
        const double right = (t - 2) * (t - 3);
        first[i] = cell - 2;
        weight[0][i] = (t + 1) * middle * right * (-1.0 / 120);
        weight[1][i] = (t + 2) * middle * right * (1.0 / 24);
        weight[2][i] = left * (t - 1) * right * (-1.0 / 12);
        weight[3][i] = left * t * right * (1.0 / 12);
        weight[4][i] = left * middle * (t - 3) * (-1.0 / 24);
        weight[5][i] = left * middle * (t - 2) * (1.0 / 120);
    }
}

void OB_KERNEL(interpolate)(const double *table, ptrdiff_t columns, ptrdiff_t count, const double *row,
                            const double *column, double *out) {
    int first_row[OB_BLOCK], first_column[OB_BLOCK];
    double down[OB_STENCIL][OB_BLOCK], across[OB_STENCIL][OB_BLOCK];
    stencil(count, row, first_row, down);
    stencil(count, column, first_column, across);
    for (ptrdiff_t i = 0; i < count; i++)
        for (int channel = 0; channel < OB_CHANNELS; channel += LANES) {
            const double *cell = table + (first_row[i] * columns + first_column[i]) * OB_CHANNELS + channel;
            vec sum = splat(0);
            for (int r = 0; r < OB_STENCIL; r++, cell += columns * OB_CHANNELS) {
                vec line = splat(0);
                for (int c = 0; c < OB_STENCIL; c++) line += across[c][i] * load(cell + c * OB_CHANNELS, LANES);
                sum += down[r][i] * line;
            }
            store(out + i * OB_CHANNELS + channel, LANES, sum);
        }
}
