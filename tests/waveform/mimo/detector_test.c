// The detectors along planes, and the eigenvectors, against plain arithmetic in double precision.
#include "tests/support/check.h"
#include "tests/support/nr_tools.h"
#include "waveform/mimo/detector.h"
#include "waveform/mimo/eigen.h"

enum { LENGTH = 24, ROW_BYTES = 64, MOST = 8 };

// Gauss-Jordan elimination, which leaves the solution in `b`.
static void solve(size_t size, double complex a[MOST][MOST], double complex *b) {
    for (size_t k = 0; k < size; k++)
        for (size_t i = 0; i < size; i++) {
            const double complex factor = i == k ? 1 - 1 / a[k][k] : a[i][k] / a[k][k];
            b[i] -= factor * b[k];
            for (size_t j = 0; j < size; j++)
                a[i][j] -= factor * a[k][j];
        }
}

// The best combiner for a layer treats the other layers and the interferer as noise.
static void check_layer(const ws_detection_t *plain, ws_planes_t interferer, size_t layer,
                        size_t at, double complex symbol, double sinr) {
    const size_t rows = plain->shape.rows;
    double complex covariance[MOST][MOST], combiner[MOST], gain = 0, output = 0;
    for (size_t i = 0; i < rows; i++) {
        combiner[i] = value_of(plain->channel, layer * rows + i, at);
        for (size_t j = 0; j < rows; j++) {
            covariance[i][j] = (i == j ? plain->noise_power : 0) +
                               value_of(interferer, i, at) * conj(value_of(interferer, j, at));
            for (size_t other = 0; other < plain->shape.columns; other++)
                if (other != layer)
                    covariance[i][j] += value_of(plain->channel, other * rows + i, at) *
                                        conj(value_of(plain->channel, other * rows + j, at));
        }
    }
    solve(rows, covariance, combiner);
    for (size_t i = 0; i < rows; i++) {
        gain += conj(combiner[i]) * value_of(plain->channel, layer * rows + i, at);
        output += conj(combiner[i]) * value_of(plain->received, i, at);
    }
    assert_near(sinr / creal(gain), 1, 2e-3);
    assert_near(cabs(symbol - output / gain), 0, 2e-3 * (1 + cabs(symbol)));
}

TEST(whitening_and_mmse_give_the_best_linear_combiner_for_every_shape) {
    const ws_plane_kernels_t *algebra = ws_plane_kernels();
    ws_stream_t stream = stream_of_seed(1);
    for (size_t rows = 1; rows <= MOST; rows++)
        for (size_t layers = 1; layers <= WS_MIN(rows, WS_MAX_LAYERS); layers++) {
            const ws_plane_shape_t shape = {rows, layers, LENGTH}, column = {rows, 1, LENGTH};
            const ws_planes_t both = random_planes(&stream, rows * (layers + 1), LENGTH, 1);
            const ws_planes_t interferer = random_planes(&stream, rows, LENGTH, 4);
            const ws_planes_t white = ws_planes_new(rows * (layers + 1), LENGTH);
            const ws_planes_t factor = ws_planes_new(ws_triangle_planes(rows), LENGTH);
            const ws_planes_t out = ws_planes_new(2 * layers, LENGTH),
                              sinr = ws_planes_from(out, layers);
            const ws_detection_t plain = {both, shape, ws_planes_from(both, rows * layers), 0.05F,
                                          0};
            const ws_detection_t whitened = {white, shape, ws_planes_from(white, rows * layers), 1,
                                             0};
            for (size_t i = 0; i < rows * LENGTH; i++)
                set_value(factor, ws_triangle_at(i % rows, i % rows), i / rows, plain.noise_power);
            algebra->add_covariance(interferer, column, factor);
            algebra->factorise(factor, rows, LENGTH);
            ws_planes_copy(both, rows * (layers + 1), white);
            algebra->whiten(factor, white, (ws_plane_shape_t){rows, layers + 1, LENGTH});
            ws_detector_kernels()->equalise(&whitened, out, sinr);
            float bits[ROW_BYTES];
            ws_detector_kernels()->capacity(&whitened, bits);
            for (size_t at = 0; at < LENGTH; at++) {
                double sum = 0;
                for (size_t layer = 0; layer < layers; layer++) {
                    check_layer(&plain, interferer, layer, at, value_of(out, layer, at),
                                creal(value_of(sinr, layer, at)));
                    sum += log2(1 + creal(value_of(sinr, layer, at)));
                }
                assert_near(bits[at], sum, 1e-3);
            }
            const ws_planes_t all[] = {both, interferer, white, factor, out};
            for (size_t i = 0; i < WS_COUNT_OF(all); i++)
                ws_planes_free(all[i]);
        }
}

// TS 38.211 clause 5.1, with bit i of the symbol in bit i of the label.
static double complex point_of_label(ws_pam_t pam, size_t label) {
    double arms[2] = {0};
    for (size_t i = 2 * pam.bits; i-- > 0;) {
        const int middle = 1 << (pam.bits - 1 - i / 2);
        arms[i % 2] = (label >> i & 1 ? -1 : 1) * (middle - arms[i % 2]);
    }
    return pam.unit * (arms[0] + I * arms[1]);
}

static void check_soft_bits(const ws_detection_t *detection, ws_pam_t pam, size_t at,
                            const int8_t *soft) {
    const size_t bits = 2 * pam.bits, layers = detection->shape.columns,
                 rows = detection->shape.rows;
    double least[20][2];
    for (size_t i = 0; i < 20; i++)
        least[i][0] = least[i][1] = INFINITY;
    for (size_t labels = 0; labels < (size_t)1 << bits * layers; labels++) {
        double distance = 0;
        for (size_t row = 0; row < rows; row++) {
            double complex rest = value_of(detection->received, row, at);
            for (size_t layer = 0; layer < layers; layer++)
                rest -= value_of(detection->channel, layer * rows + row, at) *
                        point_of_label(pam, labels >> layer * bits);
            distance += power_of(rest) / detection->noise_power;
        }
        for (size_t i = 0; i < bits * layers; i++)
            least[i][labels >> i & 1] = fmin(least[i][labels >> i & 1], distance);
    }
    for (size_t i = 0; i < bits * layers; i++) {
        const size_t row = i % bits * layers + i / bits;
        assert_near(soft[row * ROW_BYTES + at],
                    fmax(fmin(8 * (least[i][1] - least[i][0]), 127), -127), 0.6);
    }
}

TEST(soft_bits_are_those_of_trying_every_vector) {
    static int8_t soft[20 * ROW_BYTES];
    static const ws_modulation_t MODULATIONS[] = {WS_QPSK, WS_16QAM, WS_64QAM, WS_256QAM,
                                                  WS_1024QAM};
    const ws_detector_kernels_t *kernels = ws_detector_kernels();
    ws_stream_t stream = stream_of_seed(2);
    for (size_t i = 0; i < 2 * WS_COUNT_OF(MODULATIONS); i++) {
        const ws_pam_t pam = ws_modulation_arm(MODULATIONS[i / 2]);
        const size_t layers = 1 + i % 2;
        const ws_planes_t planes = random_planes(&stream, 8, LENGTH, 1);
        const ws_detection_t detection = {
            planes, {2, layers, LENGTH}, ws_planes_from(planes, 4), 4 * pam.unit * pam.unit, 0};
        if (layers == 2) {
            kernels->search(&detection, pam, (ws_soft_rows_t){soft, ROW_BYTES});
        } else {
            kernels->equalise(&detection, ws_planes_from(planes, 6), ws_planes_from(planes, 7));
            kernels->demap(pam, ws_planes_from(planes, 6), ws_planes_from(planes, 7), 1, LENGTH,
                           (ws_soft_rows_t){soft, ROW_BYTES});
        }
        for (size_t at = 0;
             at<LENGTH; at += pam.bits * layers> 6 ? 3 * (pam.bits - 3) * (pam.bits - 1) : 1)
            check_soft_bits(&detection, pam, at, soft);
        ws_planes_free(planes);
    }
}

static void check_eigenvectors(size_t size, size_t rank, bool is_real) {
    enum { ENTRIES = 32 * 32 };
    static double re[ENTRIES], im[ENTRIES], vector_re[ENTRIES], vector_im[ENTRIES];
    static double complex matrix[ENTRIES];
    ws_stream_t stream = stream_of_seed(size);
    const ws_planes_t roots = random_planes(&stream, rank, size, 1);
    for (size_t i = 0; i < size * size; i++) {
        double complex sum = 0;
        for (size_t k = 0; k < rank; k++)
            sum += value_of(roots, k, i / size) * conj(value_of(roots, k, i % size));
        matrix[i] = is_real ? creal(sum) : sum;
        re[i] = creal(sum);
        im[i] = cimag(sum);
        vector_im[i] = 0;
    }
    double values[32];
    ws_eigen((ws_square_t){size, re, is_real ? NULL : im}, values,
             (ws_square_t){size, vector_re, is_real ? NULL : vector_im});
    for (size_t i = 0; i < size * size; i++) {
        double complex sum = 0, product = 0;
        for (size_t k = 0; k < size; k++) {
            const size_t a = k * size + i / size, b = k * size + i % size;
            const double complex term =
                (vector_re[a] + I * vector_im[a]) * (vector_re[b] - I * vector_im[b]);
            sum += values[k] * term;
            product += term;
            assert_true(k == 0 || values[k] <= values[k - 1]);
        }
        assert_near(cabs(sum - matrix[i]), 0, 1e-7);
        assert_near(cabs(product - (i / size == i % size)), 0, 1e-12);
    }
    ws_planes_free(roots);
}

TEST(eigenvectors_are_orthonormal_and_give_their_matrix_back) {
    for (size_t size = 1; size <= 32; size += 1 + size / 3)
        for (int is_real = 0; is_real <= 1; is_real++) {
            check_eigenvectors(size, size, is_real);
            check_eigenvectors(size, 1 + size / 4, is_real);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(whitening_and_mmse_give_the_best_linear_combiner_for_every_shape),
        cmocka_unit_test(soft_bits_are_those_of_trying_every_vector),
        cmocka_unit_test(eigenvectors_are_orthonormal_and_give_their_matrix_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
