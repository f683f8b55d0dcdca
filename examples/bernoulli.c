/* Reads a golden table with the C library alone, and prints results for `oracle check`:
 *
 *   cc -o bernoulli examples/bernoulli.c -lm
 *   ./bernoulli golden/bernoulli_number.csv > results.csv
 *   oracle check results.csv --quantity bernoulli_number --ulps 128
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LARGEST_INDEX 170 /* tgamma overflows beyond. */

/* The code under test. The zeta function is 20 terms and the Euler-Maclaurin formula. */
static double bernoulli_number(double s) {
    static const double ends[] = {1 / 12., -1 / 720., 1 / 30240., -1 / 1209600., 1 / 47900160.};
    const double n = 20, pi = acos(-1);
    double zeta = pow(n, 1 - s) / (s - 1) + pow(n, -s) / 2, rising = s;
    for (int k = 0; k < 5; k++) {
        zeta += ends[k] * rising * pow(n, -s - 2 * k - 1);
        rising *= (s + 2 * k + 1) * (s + 2 * k + 2);
    }
    for (double k = n - 1; k >= 1; k--) zeta += pow(k, -s);
    return 2 * s * tgamma(s) / pow(2 * pi, s) * zeta;
}

/* The last cell of a line, which is then cut off. A quoted group name may hold commas. */
static double last_number(char *line) {
    char *comma = strrchr(line, ',');
    if (!comma) {
        fputs("this is not the table of bernoulli_number\n", stderr);
        exit(2);
    }
    *comma = '\0';
    return strtod(comma + 1, NULL);
}

int main(int argc, char **argv) {
    char line[4096];
    double peak = 0;
    FILE *table = argc == 2 ? fopen(argv[1], "r") : NULL;
    if (!table || !fgets(line, sizeof line, table)) {
        fprintf(stderr, "usage: %s bernoulli_number.csv\n", argv[0]);
        return 2;
    }
    puts("index,result");
    while (fgets(line, sizeof line, table)) {
        double rest = last_number(line);
        double nearest = last_number(line);
        last_number(line); /* The 40 digits. */
        double index = last_number(line);
        if (index > LARGEST_INDEX) continue;
        double result = bernoulli_number(index);
        double unit = nextafter(nearest, INFINITY) - nearest;
        peak = fmax(peak, fabs((result - nearest) - rest) / unit);
        printf("%a,%a\n", index, result);
    }
    fprintf(stderr, "peak error: %.2f ULPs\n", peak);
    return fclose(table) ? 2 : 0;
}
