/* Picks the winning bids of an auction, in which each lot can be sold once.
 *
 *     cargo build --release -p hypercover-c
 *     cc examples/auction.c -I include -L target/release -lhypercover -o auction
 *     LD_LIBRARY_PATH=target/release ./auction
 */

#include <stdio.h>
#include <stdlib.h>

#include <hypercover.h>

static void check(hypercover_status status) {
    if (status != HYPERCOVER_OK) {
        fprintf(stderr, "error %d: %s\n", (int)status, hypercover_error_message());
        exit(EXIT_FAILURE);
    }
}

static bool show(const hypercover_progress *progress, void *stream) {
    if (progress->event == HYPERCOVER_IMPROVED) {
        fprintf((FILE *)stream, "best %g, bound %g\n", progress->solution.weight, progress->bound);
    }
    return false; /* True would stop the run. */
}

int main(void) {
    /* Bids 0, 1 and 2 want the first lot, and bids 2 and 3 the second. */
    const uint32_t bids[] = {0, 1, 2, 2, 3};
    const size_t starts[] = {0, 3, 5};
    const double prices[] = {3, 4, 8, 5.5};

    hypercover_graph *graph;
    check(hypercover_graph_from_groups(4, 2, starts, bids, &graph));
    check(hypercover_graph_set_weights(graph, 4, prices));

    hypercover_config *config;
    check(hypercover_config_new(&config));
    check(hypercover_config_set(config, "problem", "independent-set"));
    check(hypercover_config_set(config, "time_limit", "5s"));

    hypercover_result *result;
    check(hypercover_solve(graph, config, show, stderr, &result));
    printf("%s: %g from the bids", result->stop_reason, result->best.weight);
    for (size_t i = 0; i < result->best.size; i++) {
        printf(" %u", (unsigned)result->best.vertices[i]);
    }
    printf("\n");

    hypercover_result_free(result);
    hypercover_config_free(config);
    hypercover_graph_free(graph);
    return EXIT_SUCCESS;
}
