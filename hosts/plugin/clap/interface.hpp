// CLAP's own headers. Where the system has only the part of them that comes with DPF, the rest of
// what is used here is declared from the specification of CLAP 1.2.
#pragma once

#if __has_include(<clap/factory/preset-discovery.h>)
#include <clap/clap.h>
#else
#include <clap/entry.h>
#include <clap/ext/audio-ports.h>
#include <clap/ext/latency.h>
#include <clap/ext/params.h>
#include <clap/ext/state.h>
#include <clap/plugin-factory.h>

// NOLINTBEGIN(readability-identifier-naming, modernize-avoid-c-arrays)
constexpr const char* CLAP_EXT_AUDIO_PORTS_CONFIG = "clap.audio-ports-config";
constexpr const char* CLAP_EXT_PRESET_LOAD = "clap.preset-load/2";
constexpr const char* CLAP_EXT_PRESET_LOAD_COMPAT = "clap.preset-load.draft/2";
constexpr const char* CLAP_EXT_RENDER = "clap.render";
constexpr const char* CLAP_EXT_TAIL = "clap.tail";
constexpr const char* CLAP_PRESET_DISCOVERY_FACTORY_ID = "clap.preset-discovery-factory/2";
constexpr const char* CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT =
    "clap.preset-discovery-factory/draft-2";
constexpr uint32_t CLAP_PARAM_IS_ENUM = 1 << 16;
constexpr uint32_t CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT = 1;
constexpr uint32_t CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN = 1;
constexpr int32_t CLAP_RENDER_OFFLINE = 1;

struct clap_audio_ports_config {
  clap_id id;
  char name[CLAP_NAME_SIZE];
  uint32_t input_port_count;
  uint32_t output_port_count;
  bool has_main_input;
  uint32_t main_input_channel_count;
  const char* main_input_port_type;
  bool has_main_output;
  uint32_t main_output_channel_count;
  const char* main_output_port_type;
};

struct clap_plugin_audio_ports_config {
  uint32_t (*count)(const clap_plugin*);
  bool (*get)(const clap_plugin*, uint32_t index, clap_audio_ports_config*);
  bool (*select)(const clap_plugin*, clap_id);
};

struct clap_plugin_render {
  bool (*has_hard_realtime_requirement)(const clap_plugin*);
  bool (*set)(const clap_plugin*, int32_t mode);
};

struct clap_plugin_tail {
  uint32_t (*get)(const clap_plugin*);
};

struct clap_host_tail {
  void (*changed)(const clap_host*);
};

struct clap_plugin_preset_load {
  bool (*from_location)(const clap_plugin*, uint32_t kind, const char* location, const char* key);
};

struct clap_host_preset_load {
  void* on_error;
  void (*loaded)(const clap_host*, uint32_t kind, const char* location, const char* key);
};

struct clap_universal_plugin_id {
  const char* abi;
  const char* id;
};

struct clap_preset_discovery_location {
  uint32_t flags;
  const char* name;
  uint32_t kind;
  const char* location;
};

// The host makes the receiver and the indexer. They have more members, which are not used here.
struct clap_preset_discovery_metadata_receiver {
  void* receiver_data;
  void* on_error;
  bool (*begin_preset)(const clap_preset_discovery_metadata_receiver*, const char* name,
                       const char* key);
  void (*add_plugin_id)(const clap_preset_discovery_metadata_receiver*,
                        const clap_universal_plugin_id*);
};

struct clap_preset_discovery_indexer {
  struct clap_version clap_version;
  const char* name;
  const char* vendor;
  const char* url;
  const char* version;
  void* indexer_data;
  void* declare_filetype;
  bool (*declare_location)(const clap_preset_discovery_indexer*,
                           const clap_preset_discovery_location*);
};

struct clap_preset_discovery_provider_descriptor {
  struct clap_version clap_version;
  const char* id;
  const char* name;
  const char* vendor;
};

struct clap_preset_discovery_provider {
  const clap_preset_discovery_provider_descriptor* desc;
  void* provider_data;
  bool (*init)(const clap_preset_discovery_provider*);
  void (*destroy)(const clap_preset_discovery_provider*);
  bool (*get_metadata)(const clap_preset_discovery_provider*, uint32_t kind, const char* location,
                       const clap_preset_discovery_metadata_receiver*);
  const void* (*get_extension)(const clap_preset_discovery_provider*, const char* id);
};

struct clap_preset_discovery_factory {
  uint32_t (*count)(const clap_preset_discovery_factory*);
  const clap_preset_discovery_provider_descriptor* (*get_descriptor)(
      const clap_preset_discovery_factory*, uint32_t index);
  const clap_preset_discovery_provider* (*create)(const clap_preset_discovery_factory*,
                                                  const clap_preset_discovery_indexer*,
                                                  const char* id);
};
// NOLINTEND(readability-identifier-naming, modernize-avoid-c-arrays)
#endif
