// Has uflab evaluate and count for a search in C99 or C++. Copy this file beside your own, and give
// the program {channel} in its command:
//
//   uflab_run run = uflab_connect(argv[1]);
//   uflab_start(&run);
//   while (uflab_next_iteration(&run)) cost = uflab_evaluate(&run, solution);
//
// A solution has a `bool` for each site, which is true if the site is open. Use a run from one
// thread at a time. Any failure ends the program with a message.

#ifndef UFLAB_CLIENT_H
#define UFLAB_CLIENT_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  // Both uflab_read_costs and uflab_start set the sizes.
  int sites;
  int customers;
  // uflab_read_costs sets these. The service costs have a row of customers for each site, with
  // infinity where the site can't serve the customer.
  double* fixed_costs;
  double* service_costs;
  // uflab_start sets these. A limit that isn't set is infinity.
  unsigned seed;
  double max_iterations;
  double max_evaluations;
  double max_seconds;

  // The rest is the client's own.
  FILE* requests;
  FILE* replies;
  char word[64];
} uflab_run;

// The first five functions serve the others.

static inline void uflab_require(bool holds, const char* failure) {
  if (holds) return;
  fprintf(stderr, "uflab_client: %s\n", failure);
  exit(EXIT_FAILURE);
}

static inline FILE* uflab_open_pipe(const char* channel, const char* name, const char* mode) {
  char path[FILENAME_MAX];
  const int length = snprintf(path, sizeof(path), "%s/%s", channel, name);
  FILE* pipe = length < (int)sizeof(path) ? fopen(path, mode) : NULL;
  uflab_require(pipe != NULL, "it needs the {channel} of a command that uflab runs");
  return pipe;
}

static inline const char* uflab_read_word(uflab_run* run) {
  uflab_require(fscanf(run->replies, "%63s", run->word) == 1, "uflab sent no reply");
  return run->word;
}

static inline double uflab_read_number(uflab_run* run) {
  return strtod(uflab_read_word(run), NULL);
}

// Sends the end of a request, and skips the length with which the reply begins.
static inline void uflab_send(uflab_run* run, const char* text) {
  fprintf(run->requests, "%s\n", text);
  uflab_require(fflush(run->requests) == 0, "it can't send a request");
  uflab_read_word(run);
}

/// Opens the pipes in the command's {channel}.
static inline uflab_run uflab_connect(const char* channel) {
  uflab_run run;
  memset(&run, 0, sizeof(run));
  // With this one first, a wrong folder doesn't gain a file called "requests".
  run.replies = uflab_open_pipe(channel, "replies", "r");
  run.requests = uflab_open_pipe(channel, "requests", "w");
  return run;
}

/// Gets the instance, for a search that looks at it. Before uflab_start, that isn't timed. The
/// costs are one block of memory, which `free(run.fixed_costs)` releases.
static inline void uflab_read_costs(uflab_run* run) {
  uflab_send(run, "costs");
  run->sites = (int)uflab_read_number(run);
  run->customers = (int)uflab_read_number(run);
  const size_t count = (size_t)run->sites * ((size_t)run->customers + 1);
  run->fixed_costs = (double*)malloc(count * sizeof(double));
  uflab_require(run->fixed_costs != NULL, "there is no memory for the costs");
  run->service_costs = run->fixed_costs + run->sites;
  for (size_t k = 0; k < count; ++k) run->fixed_costs[k] = uflab_read_number(run);
}

/// Starts the run's clock. Seed your generator with `run.seed` afterwards.
static inline void uflab_start(uflab_run* run) {
  uflab_send(run, "start");
  run->sites = (int)uflab_read_number(run);
  run->customers = (int)uflab_read_number(run);
  run->seed = (unsigned)uflab_read_number(run);
  run->max_iterations = uflab_read_number(run);
  run->max_evaluations = uflab_read_number(run);
  run->max_seconds = uflab_read_number(run);
}

/// Starts an iteration, or returns false when the run is over.
static inline bool uflab_next_iteration(uflab_run* run) {
  uflab_send(run, "next");
  return strcmp(uflab_read_word(run), "go") == 0;
}

/// Fills in the costs of `count` solutions that lie one after another, with a single request. A
/// cost is infinity if a customer is left unserved. Once the run is over, this ends the program
/// with status 0, so a search needs no test of its budget.
static inline void uflab_evaluate_population(uflab_run* run, const bool* solutions, int count,
                                             double* costs) {
  if (count <= 0) return;
  fputs("evaluate", run->requests);
  for (int k = 0; k < count; ++k) {
    putc(' ', run->requests);
    for (int site = 0; site < run->sites; ++site) putc(*solutions++ ? '1' : '0', run->requests);
  }
  uflab_send(run, "");
  for (int k = 0; k < count; ++k) {
    if (strcmp(uflab_read_word(run), "stop") == 0) exit(EXIT_SUCCESS);
    costs[k] = strtod(run->word, NULL);
  }
}

/// The same for one solution.
static inline double uflab_evaluate(uflab_run* run, const bool* solution) {
  double cost = 0;
  uflab_evaluate_population(run, solution, 1, &cost);
  return cost;
}

/// Stores a measurement of your own with the run. The name is one word.
static inline void uflab_log(uflab_run* run, const char* name, double value) {
  uflab_require(strpbrk(name, " \t\r\n") == NULL, "a name to log must be one word");
  fprintf(run->requests, "log %s %.17g", name, value);
  uflab_send(run, "");
  uflab_read_word(run);
}

#endif
