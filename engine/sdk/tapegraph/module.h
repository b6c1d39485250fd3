/* The boundary between tapegraph and a module: a shared library of node types. No exception and no
 * C++ type crosses it. Authors do not write this layer; module.hpp does that for them.
 *
 * Each function is marked with the thread that calls it. Those of one node are never called at the
 * same time. [audio] functions must not allocate, lock or do I/O. All strings are UTF-8, and a
 * module's descriptions last as long as it is loaded. Enumerations have the values of those in the
 * C++ headers, in the order in which they are declared there. */
#ifndef TAPEGRAPH_MODULE_H
#define TAPEGRAPH_MODULE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TAPEGRAPH_MODULE_VERSION 1

typedef struct tapegraph_range {
  const char* unit;
  uint32_t dimension;
  double scale; /* of the unit, in SI units */
  double min;
  double max;
} tapegraph_range;

typedef struct tapegraph_param {
  const char* name;
  const char* help;
  uint32_t kind;
  uint32_t fixed;
  uint32_t optional;
  tapegraph_range range;
  tapegraph_range other_range; /* its unit is null if there is none */
  double initial;
  const char* const* choices;
  size_t choice_count;
} tapegraph_param;

typedef struct tapegraph_port {
  const char* name;
  const char* help;
  uint32_t signal;
  uint32_t optional;
  uint32_t channels;
} tapegraph_port;

typedef struct tapegraph_value {
  double number; /* in SI units */
  uint32_t dimension;
  uint32_t given;
  const double* matrix; /* row by row */
  size_t rows;
  size_t columns;
} tapegraph_value;

/* Takes a note (0), a warning (1) or a refusal (2). It copies both strings. */
typedef void (*tapegraph_remark)(void* host, uint32_t kind, const char* param, const char* text);

/* The question put to `layout` and to `prepare`. */
typedef struct tapegraph_setup {
  const tapegraph_value* values; /* one for each parameter */
  const size_t* input_channels;  /* one for each input */
  double rate;
  void* host;
  tapegraph_remark remark;

  /* For `layout`, which may change the last two. */
  double host_rate;
  size_t host_channels;
  size_t* output_channels;
  size_t output_factor;

  /* For `prepare`, which may set the last three. */
  double output_rate;
  size_t channels;
  size_t max_frames;
  uint64_t seed;
  size_t latency;
  double settling_time;
  size_t reserved_floats;
} tapegraph_setup;

/* One port's channels. Each has 64 floats to spare after its last frame. Inputs are not written. */
typedef struct tapegraph_samples {
  float* const* channels;
  size_t count;
} tapegraph_samples;

typedef struct tapegraph_block {
  const tapegraph_samples* in;
  const tapegraph_samples* out;
  size_t frames;
  size_t output_frames;
  int64_t position;
} tapegraph_block;

typedef struct tapegraph_node_type {
  const char* name;
  const char* stage;
  const char* help;
  const tapegraph_port* inputs;
  size_t input_count;
  const tapegraph_port* outputs;
  size_t output_count;
  const tapegraph_param* params;
  size_t param_count;
  const void* context; /* the module's own */

  /* [any] Null if the outputs have the inputs' rate and channels. */
  void (*layout)(const void* context, tapegraph_setup* setup);
  /* [any] Makes a node. Returns null after a refusal. */
  void* (*prepare)(const void* context, tapegraph_setup* setup);
  /* [any] */
  void (*destroy)(void* node);
  /* [audio] Only the `number` of a value can have changed since `prepare`. */
  void (*update)(void* node, const tapegraph_value* values, size_t glide);
  /* [audio] */
  void (*reset)(void* node);
  /* [audio] */
  void (*process)(void* node, const tapegraph_block* block);
  /* [audio] `twin` was prepared alike. */
  void (*copy_state)(void* node, const void* twin);
  /* [any, while no audio runs] Returns the count, and gives its description and that text's size.
   */
  uint64_t (*interventions)(const void* node, const char** what, size_t* what_size);
} tapegraph_node_type;

typedef struct tapegraph_module {
  uint32_t version; /* TAPEGRAPH_MODULE_VERSION; the first field in every version */
  const tapegraph_node_type* types;
  size_t type_count;
} tapegraph_module;

/* [any] The one symbol that a module exports. Returns null if the module cannot start. */
__attribute__((visibility("default"))) const tapegraph_module* tapegraph_module_entry(void);

#ifdef __cplusplus
}
#endif

#endif
