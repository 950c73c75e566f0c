// Prints the modified BDF2 weights of a delayed integral, and their convolution with ones.
#include <complex>
#include <vector>

#include <cqwave.h>

int main() {
    cqwave_quadrature quadrature{};
    quadrature.scheme = "bdf2";
    quadrature.step = 0.25;
    quadrature.delay = 1.25;
    quadrature.modified = true;
    quadrature.transfer = [](cqwave_complex s, void *) {
        const std::complex<double> value = 1.0 / std::complex<double>(s.re, s.im);
        return cqwave_complex{value.real(), value.imag()};
    };
    const std::vector<double> ones(32, 1.0);
    std::vector<double> weights(ones.size()), sums(ones.size());
    cqwave_error error;
    if (cqwave_weights(&quadrature, weights.size(), weights.data(), &error) ||
        cqwave_convolve(&quadrature, ones.size(), ones.data(), sums.data(), &error)) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    for (size_t n = 0; n < weights.size(); n++) {
        printf("%.17g %.17g\n", weights[n], sums[n]);
    }
}
