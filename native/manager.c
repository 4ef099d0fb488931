/* The manager's life, its variables, and their groups. */
#include "nondeduce.h"

DdManager *dd;
int scratch[2 * MAX_VARIABLES];

/* Per variable, the first variable of its group. A group stays together, and in order, when variables are sifted. */
static int leader[MAX_VARIABLES];

static unsigned cache_limit;

/* CUDD would size its cache by the number of variables. Touching that memory costs more than a small job's work. */
void allow_more_cache(unsigned entries) {
  dd->maxCacheHard = ddMin(dd->maxCacheHard + entries, cache_limit);
  dd->cacheSlack = (int)dd->maxCacheHard - 2 * (int)dd->cacheSlots;
  /* A collection sweeps the whole cache, so it has to free enough to pay for that. */
  dd->minDead = ddMax(dd->minDead, dd->cacheSlots / 2);
}

EXPORT(scratch) int *nd_scratch(void) { return scratch; }

EXPORT(open) int nd_open(unsigned mebibytes) {
  /*
   * The last argument is CUDD's memory target, which is no limit: `sbrk` enforces that. Past the target, CUDD collects
   * dead nodes early instead of growing its tables around them. A larger target was no faster.
   */
  dd = Cudd_Init(0, 0, CUDD_UNIQUE_SLOTS, 1 << 12, 1 << 20);
  if (!dd) return 0;
  /* The cache may grow to a sixth of the memory, up to a size past which it only makes the processor's own miss. */
  unsigned share = mebibytes * ((1 << 20) / 6 / sizeof(DdNode));
  cache_limit = ddMin(share, 1 << 22);
  Cudd_SetMaxCacheHard(dd, 1 << 14);
  Cudd_SetMinHit(dd, 15);
  return Cudd_AddHook(dd, group_before_reordering, CUDD_PRE_REORDERING_HOOK) &&
         Cudd_AddHook(dd, ungroup_after_reordering, CUDD_POST_REORDERING_HOOK);
}

/* A count that has once reached its 16-bit limit stays there, and keeps the node and all below it alive. */
static int has_saturated_count(void) {
  for (int level = 0; level < dd->size; level++)
    for (unsigned slot = 0; slot < dd->subtables[level].slots; slot++)
      for (DdNode *node = dd->subtables[level].nodelist[slot]; node != &dd->sentinel; node = node->next)
        if (node->ref == DD_MAXREF) return 1;
  return 0;
}

/* Returns the number of nodes that were still referenced, where that can be told. */
EXPORT(close) int nd_close(void) {
  int leaked = Cudd_CheckZeroRef(dd);
  if (leaked && has_saturated_count()) leaked = 0;
  Cudd_Quit(dd);
  return leaked;
}

EXPORT(liveNodes) unsigned nd_live_nodes(void) { return dd->keys - dd->dead; }
EXPORT(level) int nd_level(int variable) { return dd->perm[variable]; }

/*
 * Moves the variables from `first` on, which are at the bottom and in no BDD yet, to the ends of their groups. The
 * other variables keep their order, so no node changes. One pass does what Cudd_bddNewVarAtLevel does in one each.
 */
static int join_groups(int first) {
  int size = dd->size, placed = 0;
  int *newcomers = malloc(2 * size * sizeof(int)), *order = newcomers + size;
  DdSubtable *tables = malloc(size * sizeof(DdSubtable));
  if (!newcomers || !tables) return 0;
  /* A list per group: newcomers[leader] is its first new variable, and newcomers[new variable] the next one. */
  memset(newcomers, -1, size * sizeof(int));
  for (int v = size - 1; v >= first; v--) {
    newcomers[v] = newcomers[leader[v]];
    newcomers[leader[v]] = v;
  }
  for (int level = 0; level < first; level++) {
    int v = order[placed++] = dd->invperm[level];
    if (level + 1 < first && leader[dd->invperm[level + 1]] == leader[v]) continue;
    for (int added = newcomers[leader[v]]; added >= 0; added = newcomers[added]) order[placed++] = added;
  }
  for (int level = 0; level < size; level++) tables[level] = dd->subtables[dd->perm[order[level]]];
  for (int level = 0; level < size; level++) {
    dd->subtables[level] = tables[level];
    dd->perm[dd->invperm[level] = order[level]] = level;
  }
  free(newcomers);
  free(tables);
  return 1;
}

/* Adds `count` variables: each beside the variable in `scratch` if `beside` is set, else at the bottom. */
EXPORT(addVariables) int nd_add_variables(int count, int beside) {
  int first = dd->size, reordering = dd->autoDyn;
  /* Every swap and collection walks these tables, and most stay nearly empty when there are many. */
  if (first + count > 1000) dd->initSlots = 32;
  dd->autoDyn = 0;
  for (int i = 0; i < count; i++) {
    if (!Cudd_bddNewVar(dd)) return 0;
    leader[first + i] = beside ? leader[scratch[i]] : first + i;
  }
  dd->autoDyn = reordering;
  return !beside || join_groups(first);
}

int group_before_reordering(DdManager *manager, const char *kind, void *method) {
  for (int end = manager->size, level = end - 1; level >= 0; level--) {
    int v = manager->invperm[level];
    if (leader[v] != v) continue;
    if (end - level > 1 && !Cudd_MakeTreeNode(manager, v, end - level, MTR_FIXED)) return 0;
    end = level;
  }
  return 1;
}

/* The tree exists only while sifting, so that adding variables never has to repair it. */
int ungroup_after_reordering(DdManager *manager, const char *kind, void *time) {
  Cudd_FreeTree(manager);
  return 1;
}

/* Sifts when there are `threshold` live nodes, and again whenever they have doubled. */
EXPORT(reorderFrom) void nd_reorder_from(unsigned threshold) {
  Cudd_AutodynEnable(dd, CUDD_REORDER_SIFT);
  Cudd_SetNextReordering(dd, threshold);
}
