/* The boundary between tapegraph and a module: a shared library of node types. No exception and no
 * C++ type crosses it. C++ authors need not read this; module.hpp writes this layer for them.
 *
 * Each function is marked with the thread that calls it. Those of one node are never called at the
 * same time. [audio] functions must not allocate, lock or do I/O. All strings are UTF-8, and a
 * module's descriptions last as long as it is loaded.
 *
 * Each field that a module fills in is marked mandatory or optional. An optional one may be left
 * zero or null. The loader refuses a module with any other fault, and names the field.
 *
 * These structures and numbers never change. The interface grows by extensions: see the end. */
#ifndef TAPEGRAPH_MODULE_H
#define TAPEGRAPH_MODULE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TAPEGRAPH_MODULE_VERSION 1

/* Every channel has this many floats to spare after its last frame. */
#define TAPEGRAPH_BUFFER_PADDING 64

/* What a number measures, with the unit in which a node gets it. */
enum {
  TAPEGRAPH_DIMENSION_NONE = 0,
  TAPEGRAPH_DIMENSION_LEVEL = 1,     /* dB */
  TAPEGRAPH_DIMENSION_FREQUENCY = 2, /* Hz */
  TAPEGRAPH_DIMENSION_TIME = 3,      /* s */
  TAPEGRAPH_DIMENSION_LENGTH = 4,    /* m */
  TAPEGRAPH_DIMENSION_SPEED = 5,     /* m/s */
  TAPEGRAPH_DIMENSION_FIELD = 6,     /* A/m */
  TAPEGRAPH_DIMENSION_CURRENT = 7,   /* A */
  TAPEGRAPH_DIMENSION_VOLTAGE = 8,   /* V */
  TAPEGRAPH_DIMENSION_ANGLE = 9,     /* radians */
  TAPEGRAPH_DIMENSION_MULTIPLE = 10  /* of the host's sample rate */
};

enum {
  TAPEGRAPH_PARAM_NUMBER = 0,
  TAPEGRAPH_PARAM_INTEGER = 1,
  TAPEGRAPH_PARAM_TOGGLE = 2, /* 0 or 1 */
  TAPEGRAPH_PARAM_CHOICE = 3, /* an index into `choices` */
  TAPEGRAPH_PARAM_MATRIX = 4
};

/* What a port carries. */
enum {
  TAPEGRAPH_SIGNAL_ANY = 0, /* whichever type reaches the node */
  TAPEGRAPH_SIGNAL_AUDIO = 1,
  TAPEGRAPH_SIGNAL_FIELD = 2,
  TAPEGRAPH_SIGNAL_MAGNETISATION = 3,
  TAPEGRAPH_SIGNAL_CONTROL = 4
};

/* How many channels an input has. */
enum {
  TAPEGRAPH_CHANNELS_SHARED = 0, /* as many as the node */
  TAPEGRAPH_CHANNELS_ONE = 1,
  TAPEGRAPH_CHANNELS_OWN = 2 /* as many as are connected */
};

enum {
  TAPEGRAPH_REMARK_NOTE = 0, /* for `tapegraph show` */
  TAPEGRAPH_REMARK_WARNING = 1,
  TAPEGRAPH_REMARK_REFUSAL = 2 /* the graph does not compile */
};

typedef struct tapegraph_range {
  const char* unit;   /* optional: its symbol, such as "ms" */
  uint32_t dimension; /* optional: a TAPEGRAPH_DIMENSION_ */
  double scale;       /* mandatory: the size of the unit in SI units, such as 0.001 */
  double min;         /* mandatory, in that unit */
  double max;         /* mandatory, in that unit */
} tapegraph_range;

typedef struct tapegraph_param {
  const char* name;            /* mandatory: letters, digits and '_' */
  const char* help;            /* optional */
  uint32_t kind;               /* optional: a TAPEGRAPH_PARAM_ */
  uint32_t fixed;              /* optional: 1 if it cannot move while audio runs */
  uint32_t optional;           /* optional: 1 if it has no default */
  tapegraph_range range;       /* mandatory, except for a toggle or a choice */
  tapegraph_range other_range; /* optional: a second dimension; there is none if its unit is null */
  double initial;              /* mandatory if it has a default: in the unit of `range` */
  const char* const* choices;  /* mandatory for a choice */
  size_t choice_count;         /* mandatory for a choice */
} tapegraph_param;

typedef struct tapegraph_port {
  const char* name;  /* mandatory */
  const char* help;  /* optional */
  uint32_t signal;   /* optional: a TAPEGRAPH_SIGNAL_ */
  uint32_t optional; /* optional: 1 if an input need not be connected */
  uint32_t channels; /* optional: a TAPEGRAPH_CHANNELS_ */
} tapegraph_port;

/* Filled in by tapegraph. */
typedef struct tapegraph_value {
  double number;        /* in SI units */
  uint32_t dimension;   /* a TAPEGRAPH_DIMENSION_ */
  uint32_t given;       /* 1 if the user set it, and 0 if it is the default */
  const double* matrix; /* row by row */
  size_t rows;
  size_t columns;
} tapegraph_value;

/* Tells the graph's author something. `kind` is a TAPEGRAPH_REMARK_. `param` is optional, and is
 * the parameter that the message points at. Both strings are copied. */
typedef void (*tapegraph_remark)(void* host, uint32_t kind, const char* param, const char* text);

/* What `layout` and `prepare` are told, and their answers, which are all optional. */
typedef struct tapegraph_setup {
  const tapegraph_value* values; /* one for each parameter */
  const size_t* input_channels;  /* one for each input; 0 where nothing is connected */
  double rate;                   /* at the inputs, in Hz */
  void* host;                    /* for `remark` */
  tapegraph_remark remark;

  /* For `layout`. */
  double host_rate;
  size_t host_channels;
  size_t* output_channels; /* answer: one for each output */
  size_t output_factor;    /* answer: the outputs' rate over the host's; 0 keeps the inputs' */

  /* For `prepare`. */
  double output_rate;
  size_t channels;
  size_t max_frames; /* in one block, at the inputs */
  uint64_t seed;
  size_t latency;       /* answer: in frames at the faster of the two rates */
  double settling_time; /* answer: seconds of silence that the node needs before the first frame */
  size_t reserved_floats; /* answer: the node's memory, if that grows with a parameter */
} tapegraph_setup;

/* One port's channels. An input that is not connected has none. Inputs must not be written. */
typedef struct tapegraph_samples {
  float* const* channels;
  size_t count;
} tapegraph_samples;

/* Filled in by tapegraph. */
typedef struct tapegraph_block {
  const tapegraph_samples* in;  /* one for each input */
  const tapegraph_samples* out; /* one for each output */
  size_t frames;                /* at the inputs' rate */
  size_t output_frames;
  int64_t position; /* of the first output frame; negative before the audio has arrived */
} tapegraph_block;

typedef struct tapegraph_node_type {
  const char* name;              /* mandatory: letters, digits and '_' */
  const char* stage;             /* optional: its group in listings */
  const char* help;              /* optional */
  const tapegraph_port* inputs;  /* optional; the first is the main one */
  size_t input_count;            /* mandatory with `inputs` */
  const tapegraph_port* outputs; /* mandatory; the first is the main one */
  size_t output_count;           /* mandatory */
  const tapegraph_param* params; /* optional */
  size_t param_count;            /* mandatory with `params` */
  const void* context;           /* optional: the module's own */

  /* [any] Optional. Without it the outputs have the inputs' rate and channels. */
  void (*layout)(const void* context, tapegraph_setup* setup);
  /* [any] Mandatory. Makes a node. Returns null after a refusal. */
  void* (*prepare)(const void* context, tapegraph_setup* setup);
  /* [any] Optional. */
  void (*destroy)(void* node);
  /* [audio] Optional. The node should reach these values in `glide` frames. Only the `number` of a
   * value can have changed since `prepare`. */
  void (*update)(void* node, const tapegraph_value* values, size_t glide);
  /* [audio] Optional. Forgets all audio. */
  void (*reset)(void* node);
  /* [audio] Mandatory. */
  void (*process)(void* node, const tapegraph_block* block);
  /* [audio] Optional. When a graph is edited while it plays, takes the state of the node that this
   * one replaces, which was prepared alike. Without it the node starts afresh. */
  void (*copy_state)(void* node, const void* twin);
  /* [any, while no audio runs] Optional. Returns how often the node had to depart from its model,
   * and gives the reason and that text's size. */
  uint64_t (*interventions)(const void* node, const char** what, size_t* what_size);
} tapegraph_node_type;

typedef struct tapegraph_module {
  uint32_t version;                 /* mandatory: TAPEGRAPH_MODULE_VERSION */
  const tapegraph_node_type* types; /* mandatory */
  size_t type_count;                /* mandatory */
} tapegraph_module;

#ifdef _WIN32
#define TAPEGRAPH_MODULE_EXPORT __declspec(dllexport)
#else
#define TAPEGRAPH_MODULE_EXPORT __attribute__((visibility("default")))
#endif

/* [any] Mandatory. Returns null if the module cannot start. */
TAPEGRAPH_MODULE_EXPORT const tapegraph_module* tapegraph_module_entry(void);

/* [any] Optional. Returns the extension of that name for one of the module's types, or null if the
 * type lacks it or the name is unknown. An extension is a structure that starts with its own size,
 * so that fields can be added at its end. */
TAPEGRAPH_MODULE_EXPORT const void* tapegraph_module_extension(const tapegraph_node_type* type,
                                                               const char* name);

/* For a node whose memory is too long to copy within one block. */
#define TAPEGRAPH_EXTENSION_TAKE_OVER "tapegraph.take_over"
typedef struct tapegraph_take_over {
  size_t size; /* mandatory: sizeof(tapegraph_take_over) */
  /* [audio] Mandatory. Called in place of `copy_state`, and may change `twin`. The twin then runs
   * just before the node, over the same frames, until it has been faded out. */
  void (*take_over)(void* node, void* twin);
} tapegraph_take_over;

/* For a node that can hold sound back, such as a delay. Without it, a render waits 2 s. */
#define TAPEGRAPH_EXTENSION_TAIL "tapegraph.tail"
typedef struct tapegraph_tail {
  size_t size; /* mandatory: sizeof(tapegraph_tail) */
  /* [any] Mandatory. Called after `prepare`. Returns the most seconds, beyond its latency, for
   * which the node may be silent with sound still to come: up to 600, or -1 if it cannot say. */
  double (*seconds)(const void* node);
} tapegraph_tail;

#ifdef __cplusplus
}
#endif

#endif
