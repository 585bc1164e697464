// Threshold accepting: a walk that flips one site at a time, and takes any step that makes the cost
// worse by less than a threshold. The threshold shrinks in each iteration.

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "uflab_client.h"

int main(int argc, char** argv) {
  if (argc != 3) {
    fputs("usage: walk CHANNEL COOLING\n", stderr);
    return EXIT_FAILURE;
  }
  const double cooling = strtod(argv[2], NULL);
  uflab_run run = uflab_connect(argv[1]);
  uflab_start(&run);
  srand(run.seed);

  bool is_open[run.sites];
  for (int site = 0; site < run.sites; ++site) is_open[site] = true;
  double cost = uflab_evaluate(&run, is_open);
  double threshold = cost / run.sites;

  while (uflab_next_iteration(&run)) {
    int steps = 0;
    for (int tries = 0; tries < run.sites; ++tries) {
      const int site = rand() % run.sites;
      is_open[site] = !is_open[site];
      const double new_cost = uflab_evaluate(&run, is_open);
      if (new_cost < cost + threshold) {
        cost = new_cost;
        ++steps;
      } else {
        is_open[site] = !is_open[site];
      }
    }
    uflab_log(&run, "acceptance", (double)steps / run.sites);
    threshold *= cooling;
  }
  return EXIT_SUCCESS;
}
