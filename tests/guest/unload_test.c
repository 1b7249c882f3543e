/* unload_test LIBRARY: loads the shared library, makes a parallel call and unloads it, as an engine does with a
 * plug-in. TBB's workers are then still running, so the library must stay mapped. */
#include <stdio.h>

#ifdef _WIN32
#include <windows.h>
#define LOAD(path) LoadLibraryA(path)
#define ADDRESS_IN(library, name) GetProcAddress(library, name)
#define UNLOAD(library) FreeLibrary(library)
#define IS_LOADED(path) (GetModuleHandleA(path) != NULL)
#else
#include <dlfcn.h>
#define LOAD(path) dlopen(path, RTLD_NOW)
#define ADDRESS_IN(library, name) dlsym(library, name)
#define UNLOAD(library) dlclose(library)
#define IS_LOADED(path) (dlopen(path, RTLD_NOW | RTLD_NOLOAD) != NULL)
#endif

#include "crowdblend/crowdblend.h"

#define FUNCTION(symbol) ((void*)ADDRESS_IN(library, #symbol))

/* Declares `name` as a pointer to the library's function crowdblend_<name>. */
/* NOLINTBEGIN(bugprone-macro-parentheses): it is a declaration. */
#define IMPORT(name) __typeof__(crowdblend_##name)* name = __extension__(__typeof__(name)) FUNCTION(crowdblend_##name)
/* NOLINTEND(bugprone-macro-parentheses) */

enum { characters = 200000 };

static int weigh_in_parallel(void* library) {
  IMPORT(desc_create);
  IMPORT(desc_add_leaf);
  IMPORT(desc_destroy);
  IMPORT(space_build);
  IMPORT(space_destroy);
  IMPORT(evaluate);

  static float weights[characters];
  const float zero = 0;
  const crowdblend_floats input = {&zero, characters, 0};
  const crowdblend_matrix plane = {weights, characters, sizeof(float), 1, sizeof weights};
  const crowdblend_options parallel = {0, 1};
  crowdblend_desc* desc = NULL;
  crowdblend_space* space = NULL;
  desc_create("", CROWDBLEND_IDW, 0, &desc, NULL);
  desc_add_leaf(desc, "idle", 0, 0, 1, NULL);
  space_build(desc, &space, NULL);
  evaluate(space, input, input, plane, &parallel, NULL, NULL);
  space_destroy(space);
  desc_destroy(desc);
  return weights[characters - 1] == 1;
}

int main(int argc, char** argv) {
  void* library = argc == 2 ? LOAD(argv[1]) : NULL;
  if (library == NULL) return puts("cannot load the library"), 1;
  if (!weigh_in_parallel(library)) return puts("the parallel call failed"), 1;
  UNLOAD(library);
  if (!IS_LOADED(argv[1])) return puts("the library was unmapped"), 1;
  return 0;
}
