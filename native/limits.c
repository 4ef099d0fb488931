/*
 * Time and memory limits. The host enforces both by throwing through the WebAssembly frames, and then drops the whole
 * instance, so a limit needs no clean-up here.
 */
#include <stdint.h>

#include "nondeduce.h"

IMPORT(poll) void host_poll(unsigned nodes);
IMPORT(grow) void host_grow(double bytes);

/* CUDD has no hook inside its recursions. Each of them fills the cache, so the linker routes those calls here. */
static int work_left;

static inline void spend(DdManager *manager, int work) {
  if ((work_left -= work) >= 0) return;
  work_left = 1 << 14;
  allow_more_cache(work_left / 8);
  host_poll(manager->keys - manager->dead);
}

void __real_cuddCacheInsert(DdManager *, ptruint, DdNode *, DdNode *, DdNode *, DdNode *);
void __wrap_cuddCacheInsert(DdManager *manager, ptruint op, DdNode *f, DdNode *g, DdNode *h, DdNode *result) {
  spend(manager, 1);
  __real_cuddCacheInsert(manager, op, f, g, h, result);
}

void __real_cuddCacheInsert2(DdManager *, DD_CTFP, DdNode *, DdNode *, DdNode *);
void __wrap_cuddCacheInsert2(DdManager *manager, DD_CTFP op, DdNode *f, DdNode *g, DdNode *result) {
  spend(manager, 1);
  __real_cuddCacheInsert2(manager, op, f, g, result);
}

int __real_cuddSwapInPlace(DdManager *, int, int);
int __wrap_cuddSwapInPlace(DdManager *manager, int x, int y) {
  spend(manager, 8 + manager->subtables[x].keys);
  return __real_cuddSwapInPlace(manager, x, y);
}

/* Replaces Emscripten's, which grows a page at a time and knows no limit. */
void *sbrk(intptr_t increment) {
  extern char __heap_base;
  static uint64_t end;
  if (!end) end = ((uintptr_t)&__heap_base + 15) & ~(uintptr_t)15;
  uint64_t start = end;
  end += (increment + 15) & ~(intptr_t)15;
  if (end >= (uint64_t)__builtin_wasm_memory_size(0) << 16) host_grow((double)end + 1);
  return (void *)(uintptr_t)start;
}

/* What ABC's copy of CUDD expects from the rest of ABC. */
static void ignore_failure(long size) { (void)size; }
void (*Extra_UtilMMoutOfMemory)(long) = ignore_failure;
abctime Extra_CpuTime() { return 0; }
int Extra_GetSoftDataLimit() { return 1 << 26; }
