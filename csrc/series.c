/* Kernels of the series method. kernels.h says what each computes. Inner loops run over points. */
#include "elementary.h"
#include "path.h"

void OB_KERNEL(correlate)(ptrdiff_t taps, const double *restrict f_re, const double *restrict f_im,
                          ptrdiff_t count, const double *restrict x_re, const double *restrict x_im,
                          double *restrict out_re, double *restrict out_im) {
    /* Four taps a sweep, so that the sums are loaded and stored a quarter as often. */
    ptrdiff_t j = 0;
    for (; j + 4 <= taps; j += 4)
        for (ptrdiff_t i = 0; i < count; i++) {
            double re = out_re[i], im = out_im[i];
            for (int k = 0; k < 4; k++) {
                re = re + f_re[j + k] * x_re[i + j + k] - f_im[j + k] * x_im[i + j + k];
                im = im + f_re[j + k] * x_im[i + j + k] + f_im[j + k] * x_re[i + j + k];
            }
            out_re[i] = re;
            out_im[i] = im;
        }
    for (; j < taps; j++)
        for (ptrdiff_t i = 0; i < count; i++) {
            out_re[i] = out_re[i] + f_re[j] * x_re[i + j] - f_im[j] * x_im[i + j];
            out_im[i] = out_im[i] + f_re[j] * x_im[i + j] + f_im[j] * x_re[i + j];
        }
}

void OB_KERNEL(horner)(ptrdiff_t terms, const double *restrict c, ptrdiff_t count,
                       const double *restrict x_re, const double *restrict x_im, double *restrict p_re,
                       double *restrict p_im, double *restrict slope_re, double *restrict slope_im) {
    for (ptrdiff_t i = 0; i < count; i++) p_re[i] = p_im[i] = slope_re[i] = slope_im[i] = 0.0;
    for (ptrdiff_t k = terms - 1; k >= 0; k--)
        for (ptrdiff_t i = 0; i < count; i++) {
            const double re = p_re[i], im = p_im[i], s_re = slope_re[i], s_im = slope_im[i];
            slope_re[i] = re + s_re * x_re[i] - s_im * x_im[i];
            slope_im[i] = im + s_re * x_im[i] + s_im * x_re[i];
            p_re[i] = c[2 * k] + re * x_re[i] - im * x_im[i];
            p_im[i] = c[2 * k + 1] + re * x_im[i] + im * x_re[i];
        }
}

void OB_KERNEL(log_chain)(ptrdiff_t links, const double *restrict p, const double *restrict weight,
                          ptrdiff_t count, const double *restrict z_re, const double *restrict z_im,
                          double *restrict out_re, double *restrict out_im) {
    for (ptrdiff_t i = 0; i < count; i++) out_re[i] = out_im[i] = 0.0;
    for (ptrdiff_t k = 0; k < links; k++)
        for (ptrdiff_t i = 0; i < count; i++) {
            const double ux = z_re[i] - p[2 * k], uy = z_im[i] - p[2 * k + 1];
            const double vx = z_re[i] - p[2 * k + 2], vy = z_im[i] - p[2 * k + 3];
            out_re[i] += 0.5 * weight[k] * real_log((ux * ux + uy * uy) / (vx * vx + vy * vy));
            out_im[i] += weight[k] * argument(ux * vx + uy * vy, uy * vx - ux * vy);
        }
}

void OB_KERNEL(logarithm)(ptrdiff_t count, const double *restrict z_re, const double *restrict z_im,
                          double *restrict out_re, double *restrict out_im) {
    for (ptrdiff_t i = 0; i < count; i++) {
        out_re[i] = 0.5 * real_log(z_re[i] * z_re[i] + z_im[i] * z_im[i]);
        out_im[i] = argument(z_re[i], z_im[i]);
    }
}

/* Lagrange weights on the cells -2 ... 3 round each position, and the first of those cells. */
static inline void stencil(ptrdiff_t count, const double *restrict position, int *restrict first,
                           double weight[restrict OB_STENCIL][OB_BLOCK]) {
    for (ptrdiff_t i = 0; i < count; i++) {
        const int cell = (int)position[i];
        const double t = position[i] - cell;
        const double left = (t + 2) * (t + 1), middle = t * (t - 1), right = (t - 2) * (t - 3);
        first[i] = cell - 2;
        weight[0][i] = (t + 1) * middle * right * (-1.0 / 120);
        weight[1][i] = (t + 2) * middle * right * (1.0 / 24);
        weight[2][i] = left * (t - 1) * right * (-1.0 / 12);
        weight[3][i] = left * t * right * (1.0 / 12);
        weight[4][i] = left * middle * (t - 3) * (-1.0 / 24);
        weight[5][i] = left * middle * (t - 2) * (1.0 / 120);
    }
}

void OB_KERNEL(interpolate)(const double *restrict table, ptrdiff_t columns, ptrdiff_t count,
                            const double *restrict row, const double *restrict column,
                            double *restrict out) {
    int first_row[OB_BLOCK], first_column[OB_BLOCK];
    double down[OB_STENCIL][OB_BLOCK], across[OB_STENCIL][OB_BLOCK];
    stencil(count, row, first_row, down);
    stencil(count, column, first_column, across);
    for (ptrdiff_t i = 0; i < count; i++) {
        const double *corner = table + (first_row[i] * columns + first_column[i]) * OB_CHANNELS;
        /* The cells of a stencil row are adjacent, so the rows are blended as one long vector. */
        double line[OB_STENCIL * OB_CHANNELS];
        for (int k = 0; k < OB_STENCIL * OB_CHANNELS; k++) {
            double sum = 0.0;
            for (int r = 0; r < OB_STENCIL; r++) sum += down[r][i] * corner[r * columns * OB_CHANNELS + k];
            line[k] = sum;
        }
        for (int k = 0; k < OB_CHANNELS; k++) {
            double sum = 0.0;
            for (int c = 0; c < OB_STENCIL; c++) sum += across[c][i] * line[c * OB_CHANNELS + k];
            out[i * OB_CHANNELS + k] = sum;
        }
    }
}
