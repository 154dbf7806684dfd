/* One step of the transform and its inverse, written from the comment of an exported header. */
#include <stdio.h>
#include "basis.h"

enum { R = w_r, MOST = 512 };
typedef struct { const double *at; int rows, columns; } Block;
typedef struct { Block own, interior; int first; } Edge;
typedef struct { const double *taps; int start, count; } Filter;
typedef struct { Edge left, right; Filter f; } Part;

#define BLOCK(M) {(const double *)M, M##_ROWS, M##_COLUMNS}
#define EDGE(side, M, n) {BLOCK(side##_##M##_L), BLOCK(side##_##M), side##_##n}
#define PART(side, M, n, f) {EDGE(w_left_##side, M, n), EDGE(w_right_##side, M, n), \
    {(const double *)w_bank_##f##_taps, w_bank_##f##_start, w_bank_##f##_taps_COUNT}}

static double primal[MOST][MOST], dual[MOST][MOST];

static int size_of(Part p, int n) {
    return p.left.own.rows + R * (n + 1 - p.left.first - p.right.first) + p.right.own.rows;
}

/* How far from the last place an entry of the right end stands. */
static int mirrored(int i, int boundary) {
    return i < boundary ? i : i + R - 1 - 2 * ((i - boundary) % R);
}

/* The rows of one part at n cells, over the scaling functions of `phi` at 2n cells. */
static void fill(double (*M)[MOST], Part p, Part phi, int n, int primal_rows) {
    int last = size_of(phi, 2 * n) - 1, height = size_of(p, n), row = p.left.own.rows;
    for (int right = 0; right < 2; right++) {
        Edge e = right ? p.right : p.left;
        for (int i = 0; i < e.own.rows; i++)
            for (int j = 0, k = -e.own.columns; k < e.interior.columns; j++, k++)
                M[right ? height - 1 - mirrored(i, primal_rows) : i]
                 [right ? last - mirrored(j, w_right_primal_A_L_ROWS) : j] =
                    k < 0 ? e.own.at[i * e.own.columns + j]
                          : e.interior.at[i * e.interior.columns + k];
    }
    for (int k = p.left.first; k <= n - p.right.first; k++, row += R)
        for (int t = 0; t < p.f.count * R * R; t++) {
            int shift = 2 * k + p.f.start + t / (R * R) - phi.left.first;
            M[row + t / R % R][phi.left.own.rows + R * shift + t % R] = p.f.taps[t];
        }
}

int main(void) {
    Part a = PART(primal, A, n_phi, a), b = PART(primal, B, n_psi, b);
    Part dual_a = PART(dual, A, n_phi, dual_a), dual_b = PART(dual, B, n_psi, dual_b);
    int n = w_length << LEVEL, size = size_of(a, 2 * n);
    double coefficients[MOST] = {0}, c = FACTOR;
    fill(primal, a, a, n, a.right.own.rows);
    fill(primal + size_of(a, n), b, a, n, b.right.own.rows);
    fill(dual, dual_a, dual_a, n, a.right.own.rows);
    fill(dual + size_of(dual_a, n), dual_b, dual_a, n, b.right.own.rows);
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) coefficients[i] += c / 2 * dual[i][j] * (j * j % 17);
    for (int j = 0; j < size; j++) {
        double x = 0;
        for (int i = 0; i < size; i++) x += c * primal[i][j] * coefficients[i];
        printf("%.17g ", x);
    }
    printf("\n%s", w_name);
    return 0;
}
