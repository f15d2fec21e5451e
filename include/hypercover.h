/* hypercover: minimum vertex cover, maximum independent set and maximum clique.
 *
 * Link with -lhypercover. Vertices are numbered from 0. The library copies what it is given, and
 * prints nothing. A forked child may go on calling it. Several threads may solve the same graph
 * with the same config at once, as long as none changes or frees them. */

#ifndef HYPERCOVER_H
#define HYPERCOVER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a call returns. After an error, hypercover_error_message tells the cause, the objects are
 * as they were, and what the call should have made is NULL. */
typedef enum hypercover_status {
    HYPERCOVER_OK = 0,
    HYPERCOVER_ERROR_ARGUMENT = 1,   /* A pointer is null, or a count or a text is not valid. */
    HYPERCOVER_ERROR_INPUT = 2,      /* A vertex, a weight or a file of vertices is not valid. */
    HYPERCOVER_ERROR_CONFIG = 3,     /* A setting is unknown, out of range, or contradicts another. */
    HYPERCOVER_ERROR_CHECKPOINT = 4, /* A checkpoint cannot be used. */
    HYPERCOVER_ERROR_REFUSED = 5,    /* The run would not fit the machine. */
    HYPERCOVER_ERROR_FAILED = 6,     /* The run failed on the way, but does have a result. */
    HYPERCOVER_ERROR_BUG = 7         /* A fault in hypercover. Please report it. */
} hypercover_status;

/* The cause of this thread's latest error. It lasts until the thread's next error. */
const char *hypercover_error_message(void);

/* The release, such as "0.1.2". */
const char *hypercover_version(void);

/* Graphs. An array may be NULL if it has no elements, and freeing NULL does nothing. */

typedef struct hypercover_graph hypercover_graph;

/* Edge i joins ends[2 * i] and ends[2 * i + 1]. */
hypercover_status hypercover_graph_from_edges(size_t vertices, size_t edges, const uint32_t *ends,
                                              hypercover_graph **graph);

/* Every two vertices of a group are adjacent. Group i is the members from starts[i] up to, but not
 * including, starts[i + 1]. So `starts` has one element more than there are groups. Unless a config
 * names another problem, such a graph is solved for an independent set. */
hypercover_status hypercover_graph_from_groups(size_t vertices, size_t groups, const size_t *starts,
                                               const uint32_t *members, hypercover_graph **graph);

/* Gives each vertex a finite weight. Call it again to solve the same graph with other weights. */
hypercover_status hypercover_graph_set_weights(hypercover_graph *graph, size_t count,
                                               const double *weights);

void hypercover_graph_free(hypercover_graph *graph);

/* Settings. */

typedef struct hypercover_config hypercover_config;

/* The defaults, which look for a cover for up to ten seconds on all cores. */
hypercover_status hypercover_config_new(hypercover_config **config);

/* Changes a setting, such as "problem" to "clique". The command `hypercover config` lists them.
 * Those that say how to read a graph, or where to write the solution or the log, have no effect. */
hypercover_status hypercover_config_set(hypercover_config *config, const char *key, const char *value);

void hypercover_config_free(hypercover_config *config);

/* Solving. */

/* A solution that has been checked against the graph. */
typedef struct hypercover_solution {
    const uint32_t *vertices; /* They ascend. */
    size_t size;
    double weight; /* Without weights, this is the size. */
} hypercover_solution;

typedef enum hypercover_event {
    HYPERCOVER_IMPROVED = 0, /* The best solution or the bound has improved. */
    HYPERCOVER_SEARCHING = 1, /* Nothing is new. This comes a few times a second while islands run. */
    HYPERCOVER_LISTED = 2    /* The solution is the next of those that "solutions" or "diverse" ask for. */
} hypercover_event;

/* What a callback hears. It lasts until the callback returns. Later releases may add fields. */
typedef struct hypercover_progress {
    hypercover_event event;
    hypercover_solution solution;
    double bound; /* No cover is lighter, and no independent set or clique heavier. */
    double seconds;
} hypercover_progress;

/* It runs on the thread that called hypercover_solve, and stops the run by returning true. It must
 * not throw, jump out, or change the graph or the config. */
typedef bool (*hypercover_callback)(const hypercover_progress *progress, void *context);

/* What a run has found. Later releases may add fields. */
typedef struct hypercover_result {
    hypercover_solution best;
    double bound;
    bool optimal; /* Whether that is proven. */
    const hypercover_solution *solutions; /* Those that were listed, the best first. */
    size_t listed;
    bool all_solutions;      /* Whether it is proven that there are no more. */
    const char *stop_reason; /* Such as "optimal", "target", "time_limit" or "interrupted". */
    const char *summary;     /* All that `hypercover solve --json` prints. */
} hypercover_result;

/* Runs to the end. `callback` may be NULL, and gets `context` as it is. */
hypercover_status hypercover_solve(const hypercover_graph *graph, const hypercover_config *config,
                                   hypercover_callback callback, void *context,
                                   hypercover_result **result);

/* Frees the result and all that it points to. */
void hypercover_result_free(hypercover_result *result);

#ifdef __cplusplus
}
#endif

#endif
