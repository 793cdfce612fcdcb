/* The baselines in C: plain loops that visit each object and compute its statistic from scratch.
   Compile with -DN=size; run as "loops peaks|trees|stirling|partitions|paths".
   Prints the seconds taken, and then the histogram. */
#include <stdio.h>
#include <string.h>
#include <time.h>

static long long histogram[128];
static signed char a[256];
enum { n = N };

/* Exterior peaks, with the permutations in Heap's order. a[0] is the padding. */
static void peaks(void) {
    int counter[32] = {0};
    for (int i = 1; i <= n; i++) a[i] = i;
    for (;;) {
        int found = 0, level = 1;
        for (int i = 1; i < n; i++) found += (a[i - 1] < a[i]) & (a[i] > a[i + 1]);
        histogram[found]++;
        while (level < n && counter[level] >= level) counter[level++] = 0;
        if (level >= n) return;
        int other = level % 2 ? counter[level] : 0;
        signed char kept = a[other + 1];
        a[other + 1] = a[level + 1];
        a[level + 1] = kept;
        counter[level]++;
    }
}

/* Vertices of even degree. a[v] is the degree of v, kept up to date as leaves come and go. */
static void trees(int vertex) {
    if (vertex > n) {
        int found = 0;
        for (int v = 0; v <= n; v++) found += !(a[v] & 1);
        histogram[found]++;
        return;
    }
    for (int parent = 0; parent < vertex; parent++) {
        a[parent]++;
        trees(vertex + 1);
        a[parent]--;
    }
}

/* Ascents of Stirling permutations. The new pair starts at the end and moves left. */
static void stirling(int value) {
    if (value > n) {
        int found = 0;
        for (int i = 0; i + 1 < 2 * n; i++) found += a[i] < a[i + 1];
        histogram[found]++;
        return;
    }
    int length = 2 * (value - 1);
    for (int gap = length; gap >= 0; gap--) {
        if (gap < length) a[gap + 2] = a[gap];
        a[gap] = a[gap + 1] = value;
        stirling(value + 1);
    }
    memmove(a, a + 2, length);
}

/* Odd parts of integer partitions. a[0..length) holds the parts so far; the last ones, all 1, go in at once. */
static void partitions(int left, int greatest, int length) {
    for (int part = greatest < left ? greatest : left; part > 1; part--) {
        a[length] = part;
        partitions(left - part, part, length + 1);
    }
    int found = 0;
    memset(a + length, 1, left);
    for (int i = 0; i < length + left; i++) found += a[i] & 1;
    histogram[found]++;
}

/* Peaks of Motzkin paths. */
static void paths(int length, int height) {
    if (length == n) {
        int found = 0;
        for (int i = 0; i + 1 < n; i++) found += (a[i] > 0) & (a[i + 1] < 0);
        histogram[found]++;
        return;
    }
    for (int step = -1; step <= 1; step++) {
        a[length] = step;
        if (height + step >= 0 && height + step < n - length) paths(length + 1, height + step);
    }
}

int main(int count, char **words) {
    if (count != 2) return 2;
    struct timespec start, end;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &start);
    if (!strcmp(words[1], "peaks")) peaks();
    else if (!strcmp(words[1], "trees")) trees(1);
    else if (!strcmp(words[1], "partitions")) partitions(n, n, 0);
    else if (!strcmp(words[1], "paths")) paths(0, 0);
    else stirling(1);
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &end);
    printf("%f", end.tv_sec - start.tv_sec + (end.tv_nsec - start.tv_nsec) / 1e9);
    for (int k = 0; k <= n + 1; k++) printf(" %lld", histogram[k]);
    return puts("") < 0;
}
