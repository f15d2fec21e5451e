/* Holds the library to its header. `run.sh` compiles and runs it. */

#define _POSIX_C_SOURCE 200809L

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include <hypercover.h>

#define OK(call) assert((call) == HYPERCOVER_OK)
#define FAILS(call, code, words) assert((call) == (code) && strstr(hypercover_error_message(), (words)))

static const uint32_t PENTAGON[] = {0, 1, 1, 2, 2, 3, 3, 4, 4, 0};

static hypercover_graph *pentagon(void) {
    hypercover_graph *graph;
    OK(hypercover_graph_from_edges(5, 5, PENTAGON, &graph));
    return graph;
}

/* One that no run proves within minutes. */
static hypercover_graph *hard_graph(void) {
    enum { VERTICES = 3000, EDGES = 60000 };
    static uint32_t ends[2 * EDGES];
    srand(1);
    for (size_t i = 0; i < 2 * EDGES; i++) ends[i] = (uint32_t)rand() % VERTICES;
    hypercover_graph *graph;
    OK(hypercover_graph_from_edges(VERTICES, EDGES, ends, &graph));
    return graph;
}

static hypercover_config *independent_sets(const char *key, const char *value) {
    hypercover_config *config;
    OK(hypercover_config_new(&config));
    OK(hypercover_config_set(config, "problem", "independent-set"));
    OK(hypercover_config_set(config, key, value));
    return config;
}

static void release(hypercover_graph *graph, hypercover_config *config, hypercover_result *result) {
    hypercover_graph_free(graph);
    hypercover_config_free(config);
    hypercover_result_free(result);
}

struct patience {
    hypercover_event event;
    int left;
};

static bool count_down(const hypercover_progress *progress, void *context) {
    struct patience *patience = context;
    assert(patience->left > 0 && progress->seconds >= 0);
    assert(progress->solution.weight == progress->solution.size && progress->solution.weight <= progress->bound);
    return progress->event == patience->event && --patience->left == 0;
}

static void a_graph_takes_new_weights(void) {
    hypercover_graph *graph = pentagon();
    hypercover_config *config = independent_sets("seed", "1");
    for (uint32_t v = 0; v < 3; v++) {
        double weights[] = {0.1, 0.1, 0.1, 0.1, 0.1};
        weights[v] = weights[v + 2] = 0.35;
        hypercover_result *result;
        OK(hypercover_graph_set_weights(graph, 5, weights));
        OK(hypercover_solve(graph, config, NULL, NULL, &result));
        assert(result->best.size == 2 && result->best.vertices[0] == v && result->best.vertices[1] == v + 2);
        assert(result->optimal && result->best.weight == 0.7 && result->bound == 0.7 && result->listed == 0);
        assert(!strcmp(result->stop_reason, "optimal") && strstr(result->summary, "\"seed\":1,"));
        assert(strstr(result->summary, hypercover_version()));
        hypercover_result_free(result);
    }
    release(graph, config, NULL);
}

static void solutions_are_listed_with_or_without_a_callback(void) {
    for (int is_heard = 0; is_heard < 2; is_heard++) {
        hypercover_graph *graph = pentagon();
        hypercover_config *config = independent_sets("solutions", "all");
        struct patience patience = {HYPERCOVER_LISTED, 9};
        hypercover_result *result;
        OK(hypercover_solve(graph, config, is_heard ? count_down : NULL, &patience, &result));
        assert(result->listed == 5 && result->all_solutions && patience.left == 9 - 5 * is_heard);
        unsigned seen = 0;
        for (size_t i = 0; i < 5; i++) {
            const uint32_t *pair = result->solutions[i].vertices;
            seen |= 1u << (pair[1] - pair[0] == 2 ? pair[0] : pair[1]);
        }
        assert(seen == 31);
        release(graph, config, result);
    }
}

static void a_callback_stops_the_run_at_any_event(void) {
    for (hypercover_event event = HYPERCOVER_IMPROVED; event <= HYPERCOVER_LISTED; event++) {
        bool lists = event == HYPERCOVER_LISTED;
        hypercover_graph *graph = lists ? pentagon() : hard_graph();
        hypercover_config *config = lists ? independent_sets("solutions", "all") : independent_sets("time_limit", "5m");
        struct patience patience = {event, 2};
        hypercover_result *result;
        OK(hypercover_solve(graph, config, count_down, &patience, &result));
        assert(patience.left == 0 && result->best.size > 0 && !result->all_solutions);
        assert(lists ? result->listed == 2 : !strcmp(result->stop_reason, "interrupted"));
        release(graph, config, result);
    }
}

static void bad_graphs_are_errors(void) {
    const hypercover_status argument = HYPERCOVER_ERROR_ARGUMENT, input = HYPERCOVER_ERROR_INPUT;
    const size_t starts[] = {0, 4, 2};
    hypercover_graph *good = pentagon(), *graph = good;
    FAILS(hypercover_graph_from_edges(5, 5, NULL, &graph), argument, "`ends` is null");
    assert(graph == NULL);
    FAILS(hypercover_graph_from_edges(5, 5, PENTAGON, NULL), argument, "`graph` is null");
    FAILS(hypercover_graph_from_edges(5, SIZE_MAX, PENTAGON, &graph), argument, "cannot have");
    FAILS(hypercover_graph_from_edges(SIZE_MAX, 5, PENTAGON, &graph), input, "over the limit");
    FAILS(hypercover_graph_from_edges(4, 5, PENTAGON, &graph), input, "(3, 4)");
    FAILS(hypercover_graph_from_groups(5, 2, starts, PENTAGON, &graph), argument, "ascend");
    FAILS(hypercover_graph_from_groups(5, SIZE_MAX, starts, PENTAGON, &graph), argument, "cannot have");
    FAILS(hypercover_graph_from_groups(5, 1, NULL, PENTAGON, &graph), argument, "`starts` is null");
    FAILS(hypercover_graph_from_groups(5, 1, starts, NULL, &graph), argument, "`members` is null");
    FAILS(hypercover_graph_from_groups(2, 1, starts, PENTAGON, &graph), input, "group 0 holds 2");
    FAILS(hypercover_graph_from_groups(SIZE_MAX, 1, starts, PENTAGON, &graph), input, "over the limit");

    const double weights[] = {1, 2, NAN, 4, 5};
    FAILS(hypercover_graph_set_weights(good, 5, weights), input, "vertex 2");
    FAILS(hypercover_graph_set_weights(good, 6, weights), argument, "6 weights for 5");
    FAILS(hypercover_graph_set_weights(good, 5, NULL), argument, "`weights` is null");
    FAILS(hypercover_graph_set_weights(NULL, 5, weights), argument, "`graph` is null");
    release(good, NULL, NULL);
}

static void bad_settings_are_errors_and_change_nothing(void) {
    const hypercover_status argument = HYPERCOVER_ERROR_ARGUMENT, setting = HYPERCOVER_ERROR_CONFIG;
    hypercover_graph *graph;
    hypercover_config *config = independent_sets("threads", "1");
    hypercover_result *result;
    OK(hypercover_graph_from_edges(3, 0, NULL, &graph));
    FAILS(hypercover_config_new(NULL), argument, "`config` is null");
    FAILS(hypercover_config_set(config, "thread", "2"), setting, "threads");
    FAILS(hypercover_config_set(config, "threads", "0"), setting, "threads");
    FAILS(hypercover_config_set(config, NULL, "2"), argument, "`key` is null");
    FAILS(hypercover_config_set(config, "threads", "\xff"), argument, "UTF-8");
    FAILS(hypercover_solve(NULL, config, NULL, NULL, &result), argument, "`graph` is null");
    FAILS(hypercover_solve(graph, NULL, NULL, NULL, &result), argument, "`config` is null");
    FAILS(hypercover_solve(graph, config, NULL, NULL, NULL), argument, "`result` is null");
    OK(hypercover_solve(graph, config, NULL, NULL, &result));
    assert(result->best.size == 3 && strstr(result->summary, "\"threads\":1,"));
    hypercover_result_free(result);

    OK(hypercover_config_set(config, "initial", "no/such/file"));
    FAILS(hypercover_solve(graph, config, NULL, NULL, &result), HYPERCOVER_ERROR_INPUT, "no/such/file");
    assert(result == NULL);
    release(graph, config, NULL);
}

/* So large that building it takes threads. The alarm ends a child that waits for its parent's. */
static void a_forked_child_builds_and_solves(int generations) {
    enum { VERTICES = 400000 };
    static uint32_t ends[VERTICES];
    for (uint32_t v = 0; v < VERTICES; v++) ends[v] = v;
    hypercover_graph *graph;
    hypercover_config *config;
    hypercover_result *result;
    OK(hypercover_graph_from_edges(VERTICES, VERTICES / 2, ends, &graph));
    OK(hypercover_config_new(&config));
    OK(hypercover_solve(graph, config, NULL, NULL, &result));
    assert(result->best.size == VERTICES / 2);
    release(graph, config, result);
    if (generations == 0) return;
    int status;
    pid_t child = fork();
    if (child == 0) {
        alarm(120);
        a_forked_child_builds_and_solves(generations - 1);
        _exit(0);
    }
    assert(waitpid(child, &status, 0) == child && status == 0);
}

int main(void) {
    a_forked_child_builds_and_solves(2);
    a_graph_takes_new_weights();
    solutions_are_listed_with_or_without_a_callback();
    a_callback_stops_the_run_at_any_event();
    bad_graphs_are_errors();
    bad_settings_are_errors_and_change_nothing();
    return 0;
}
