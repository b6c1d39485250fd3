// What --json prints. The keys are part of the product's interface.
#pragma once

#include "engine/compile/graph_file.hpp"
#include "hosts/offline/render.hpp"

namespace tapegraph::tools::cli {

struct Machine {
  std::string name;
  GraphFilePtr file;
  std::vector<std::string> presets;
};

void print_render_json(const RenderJob& job, const RenderResult& result);
void print_check_json(const Compiled& compiled, bool ok);
void print_outline_json(const Compiled& compiled);
void print_types_json(std::span<const NodeType* const> types);
void print_preset_json(const std::string& name,
                       const std::vector<std::pair<std::string, std::string>>& values);
void print_machines_json(const std::vector<Machine>& machines);

}  // namespace tapegraph::tools::cli
