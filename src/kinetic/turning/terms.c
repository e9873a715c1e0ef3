// The harmonic m of the rate is a sum over n of a factor G(m, n) times u_(m - n); see coupling.h.
// The L2 norm of a term is at most that of u_(m - n) times the summed amplitudes of G, shell by
// shell.
//
// The allowance is the tolerance times the interaction's peak rate of turning times the norm of u's
// departure from its mean over the box. So a faint wave on a uniform state grows as it should, and
// a weak interaction is not lost beside a strong one. Half of it bounds the terms that are dropped.
// The other half is for the products that the grid loses or aliases, which are added in squares.
#include "kinetic/turning/terms.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Sensing *sensing;
    const Survey *sensed;
    int top;
    double norms[MAX_TOP + 1]; // of u's harmonics
    // With pairs, by m - l + top: the norms of u times the kernel's peaks, summed over n.
    Shells spread[3 * MAX_TOP + 1];
    Shells kept[MAX_TOP + 1]; // by |m - n|: the squared factors, summed over m
} Choice;

static double sum_of(const Shells *shells, int first) {
    double sum = 0;
    for (int shell = first; shell < WAVE_SHELLS; shell++) {
        sum += shells->at[shell];
    }
    return sum;
}

static double dot(const Shells *a, const Shells *b) {
    double sum = 0;
    for (int shell = 0; shell < WAVE_SHELLS; shell++) {
        sum += a->at[shell] * b->at[shell];
    }
    return sum;
}

static void add_scaled(Shells *restrict sum, const Shells *restrict term, double weight) {
    for (int shell = 0; shell < WAVE_SHELLS; shell++) {
        sum->at[shell] += weight * term->at[shell];
    }
}

static void add_product(Shells *restrict sum, const Shells *a, const Shells *b, double weight) {
    for (int shell = 0; shell < WAVE_SHELLS; shell++) {
        sum->at[shell] += weight * a->at[shell] * b->at[shell];
    }
}

static double weight_of(const Choice *choice, int m, int n) {
    return choice->sensing->magnitudes[weights_place(choice->sensing, m) + n];
}

static void find_spread(Choice *choice) {
    const int top = choice->top;
    memset(choice->spread, 0, (size_t)(3 * top + 1) * sizeof(Shells));
    for (int gap = -top; gap <= 2 * top; gap++) {
        for (int j = -top; j <= top; j++) {
            add_scaled(&choice->spread[top + gap], &choice->sensing->peaks[abs(gap - j)],
                       choice->norms[abs(j)]);
        }
    }
}

static double source_bound(const Choice *choice, int m, int l) {
    return weight_of(choice, m, l) *
           dot(&choice->sensed[abs(l)].amplitudes, &choice->spread[choice->top + m - l]);
}

// Drops values of l from the ends, the smaller first, for as long as they fit the allowance.
static Window choose_sources(const Choice *choice, int m, double allowance) {
    Window l = {-choice->top, choice->top};
    double first = source_bound(choice, m, l.first);
    double last = source_bound(choice, m, l.last);
    while (l.first < l.last && (first < allowance || last < allowance)) {
        if (first < last) {
            allowance -= first;
            first = source_bound(choice, m, ++l.first);
        } else {
            allowance -= last;
            last = source_bound(choice, m, --l.last);
        }
    }
    return l;
}

static Shells factor_of(const Choice *choice, int m, int n) {
    const Sensing *sensing = choice->sensing;
    Shells factor = {0};
    if (sensing->pairs) {
        for (int l = sensing->sources[m].first; l <= sensing->sources[m].last; l++) {
            add_product(&factor, &choice->sensed[abs(l)].amplitudes, &sensing->peaks[abs(n - l)],
                        weight_of(choice, m, l));
        }
    } else if (abs(n) < sensing->orders) {
        add_product(&factor, &choice->sensed[sensing->aligns ? abs(n) : 0].amplitudes,
                    &sensing->peaks[abs(n)], weight_of(choice, m, n));
    }
    return factor;
}

// Drops the outer shells of a term, or all of it. Returns how many are left.
static int choose_shells(Choice *choice, int m, int n, double allowance) {
    const Shells factor = factor_of(choice, m, n);
    int shells = WAVE_SHELLS;
    for (double dropped = 0; shells > (n == 0); shells--) {
        dropped += factor.at[shells - 1] * choice->norms[abs(m - n)];
        if (!(dropped < allowance)) {
            break;
        }
    }
    for (int shell = 0; shell < shells; shell++) {
        choice->kept[abs(m - n)].at[shell] += square(factor.at[shell]);
    }
    return shells;
}

static void choose_harmonic(Choice *choice, int m, double allowance) {
    Sensing *sensing = choice->sensing;
    const int top = choice->top;
    if (sensing->pairs) {
        allowance /= 2;
        sensing->sources[m] = choose_sources(choice, m, allowance);
    }
    allowance /= 2 * top + 1;
    Window *used = &sensing->used[m];
    *used = (Window){0, 0};
    for (int n = m - top; n <= m + top; n++) {
        const int shells = n < sensing->orders ? choose_shells(choice, m, n, allowance) : 0;
        *shells_kept(sensing, m, n) = (unsigned char)shells;
        used->first = shells > 0 && n < used->first ? n : used->first;
        used->last = shells > 0 && n > used->last ? n : used->last;
    }
}

// Wave numbers add in a product, and so do shells.
static int choose_resolution(const Choice *choice, const Survey *own, double allowance) {
    double products[2 * WAVE_SHELLS - 1] = {0}; // squared
    for (int j = 0; j <= choice->top; j++) {
        for (int a = 0; a < WAVE_SHELLS; a++) {
            for (int b = 0; b < WAVE_SHELLS; b++) {
                products[a + b] += 2 * choice->kept[j].at[a] * own[j].energies.at[b];
            }
        }
    }
    int shell = 2 * WAVE_SHELLS - 2;
    for (double lost = products[shell]; shell > 0 && sqrt(lost) < allowance;) {
        lost += products[--shell];
    }
    return shell;
}

int terms_choose(Sensing *sensing, const Survey *own, const Survey *sensed, double tolerance) {
    const int top = sensing->top;
    Choice choice; // too large to clear whole
    choice.sensing = sensing;
    choice.sensed = sensed;
    choice.top = top;
    memset(choice.kept, 0, (size_t)(top + 1) * sizeof(Shells));
    double departure = 0;
    for (int j = 0; j <= top; j++) {
        choice.norms[j] = sqrt(sum_of(&own[j].energies, 0));
        departure += (j ? 2 : 1) * sum_of(&own[j].energies, 1);
    }
    const double rate = sensing->strength * dot(&sensed[0].amplitudes, &sensing->peaks[0]);
    // The floor lets terms that are exactly zero go, when there is nothing to sense.
    const double allowance = tolerance * fmax(rate * sqrt(departure), 1e-200);
    if (sensing->pairs) {
        find_spread(&choice);
    }
    // The harmonics of the rate, of either sign, are orthogonal.
    for (int m = 1; m <= top; m++) {
        choose_harmonic(&choice, m, allowance / 2 / sqrt(2 * top));
    }
    return choose_resolution(&choice, own, allowance / 2);
}
