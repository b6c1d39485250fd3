// The compiler's passes after `load`, in the order in which they run. Those up to `prepare` go on
// after an error, so that one run finds them all.
#pragma once

#include <vector>

#include "engine/compile.hpp"
#include "engine/compile/flat_graph.hpp"
#include "engine/compile/library.hpp"
#include "engine/compile/values.hpp"
#include "engine/registry.hpp"
#include "engine/run/program.hpp"

namespace tapegraph {

/// Writes out sub-graphs and bypasses, routes each setting to its owner, and joins the wires.
/// Returns false if a limit stopped it.
bool expand(FlatGraph& graph, const GraphFilePtr& file, std::vector<Assignment> settings,
            Library& library, Values& values, Diagnostics& diagnostics);

/// A part of `expand`. Keeps, of what was `given` to a node, what also suits its new type. Returns
/// false if the ports differ.
bool swap_type(const std::string& id, const NodeType& old, const NodeType& type, const Place& place,
               std::size_t scope, std::vector<Assignment>& given, Diagnostics& diagnostics);

/// Makes inputs of those that the host feeds, and drops the wires that nothing feeds.
void settle_inputs(FlatGraph& graph, std::span<const SideInput> fed, Diagnostics& diagnostics);

/// Gives every parameter its value and its control. Unless the graph is `live`, nothing but
/// automation will move a bypass.
void check(FlatGraph& graph, Values& values, Diagnostics& diagnostics);

/// A part of `check`. Makes a copy for each channel of the nodes that a list of values reaches.
void split_by_channel(FlatGraph& graph, Diagnostics& diagnostics);

/// Inference spreads types, rates and channel counts along the wires, and reports clashes.
void infer_types(FlatGraph& graph, const Registry& registry, Diagnostics& diagnostics);
void infer_rates(FlatGraph& graph, Diagnostics& diagnostics);
void infer_channels(FlatGraph& graph, Diagnostics& diagnostics);

/// Adds a wire from each `@id` to each node that it moves.
void modulate(FlatGraph& graph, Diagnostics& diagnostics);

/// Reports loose ends, and cycles that pass through no delay.
void check_wiring(const FlatGraph& graph, Diagnostics& diagnostics);

/// Sorts the nodes into passes, and cuts the wires between those.
void cut(FlatGraph& graph, bool has_only_a_stream, Diagnostics& diagnostics);

/// Creates the nodes, and learns their latency and their need of memory.
void prepare(FlatGraph& graph, Diagnostics& diagnostics);

/// Picks the delays that close feedback loops, and puts the nodes in order.
void order(FlatGraph& graph);

/// Delays the early wires at every join, and takes each loop's latency out of its delay.
void align(FlatGraph& graph, Diagnostics& diagnostics);

/// Lays the turns out as steps over reused buffers. The result is the last pass, and holds the
/// others. Takes the graph's nodes.
std::unique_ptr<Program> schedule(FlatGraph& graph, Diagnostics& diagnostics);

/// Describes the graph for hosts and tools.
Outline outline_of(const FlatGraph& graph);

/// Returns false, with an error, if `bytes` is over the limit for a plan.
bool fits_in_memory(const FlatGraph& graph, std::size_t bytes, Diagnostics& diagnostics);

}  // namespace tapegraph
