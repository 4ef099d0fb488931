/* Replays a program of programs.ts on a native CUDD, and prints its time and the size of its result. */
#include <time.h>

#include "nondeduce.h"

/* The manager comes from native/manager.c, so that it is tuned as in WebAssembly. */
int nd_open(unsigned mebibytes);
int nd_add_variables(int count, int beside);
void nd_reorder_from(unsigned threshold);

/* native/limits.c, which defines these too, needs a WebAssembly host. */
static void out_of_memory(long size) { exit(1); }
void (*Extra_UtilMMoutOfMemory)(long) = out_of_memory;
abctime Extra_CpuTime() { return 0; }
int Extra_GetSoftDataLimit() { return 1 << 26; }

enum { VARIABLE, AND, OR, XOR, AND_NOT, AND_EXISTS };

typedef struct {
  int operation, a, b, c, dead_count, dead[4];
} Step;

static int read_number(void) {
  int number;
  if (scanf("%d", &number) != 1) exit(2);
  return number;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static DdNode *apply(const Step *step, DdNode **values) {
  if (step->operation == VARIABLE) return dd->vars[step->a];
  DdNode *f = values[step->a], *g = values[step->b];
  switch (step->operation) {
    case AND: return Cudd_bddAnd(dd, f, g);
    case OR: return Cudd_bddOr(dd, f, g);
    case XOR: return Cudd_bddXor(dd, f, g);
    case AND_NOT: return Cudd_bddAnd(dd, f, Cudd_Not(g));
    default: return Cudd_bddAndAbstract(dd, f, g, values[step->c]);
  }
}

int main(void) {
  int variables = read_number(), reorder_from = read_number(), count = read_number();
  Step *steps = calloc(count, sizeof(Step));
  DdNode **values = calloc(count, sizeof(DdNode *));
  for (Step *step = steps; step < steps + count; step++) {
    step->operation = read_number();
    step->a = read_number();
    step->b = read_number();
    step->c = read_number();
    step->dead_count = read_number();
    for (int i = 0; i < step->dead_count; i++) step->dead[i] = read_number();
  }

  double started = now();
  if (!nd_open(4096) || !nd_add_variables(variables, 0)) return 1;
  if (reorder_from) nd_reorder_from(reorder_from);
  for (int i = 0; i < count; i++) {
    if (!(values[i] = referenced(apply(&steps[i], values)))) return 1;
    for (int j = 0; j < steps[i].dead_count; j++) Cudd_IterDerefBdd(dd, values[steps[i].dead[j]]);
  }
  double seconds = now() - started;
  printf("{\"seconds\": %f, \"nodes\": %d}\n", seconds, Cudd_DagSize(values[count - 1]));
  return 0;
}
