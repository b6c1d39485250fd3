#include "hosts/realtime/devices.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/errors.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::realtime {
namespace {

using Candidates = std::vector<const Device*>;

/// Keeps those that pass, unless none does. Returns whether any did.
template <class Test>
bool prefer(Candidates& candidates, Test test) {
  Candidates passed;
  std::copy_if(candidates.begin(), candidates.end(), std::back_inserter(passed),
               [&](const Device* device) { return test(*device); });
  if (!passed.empty()) candidates = passed;
  return !passed.empty();
}

std::string listing(const Candidates& candidates) {
  std::string text;
  for (const Device* device : candidates)
    text += fmt::format("\n  {}: {}", device->index, device->title());
  return text;
}

}  // namespace

std::string Device::trouble() const {
  if (!is_jack() || inputs + outputs > 0 || !(input_latency || output_latency)) return {};
  return fmt::format(
      "PortAudio finds no channels on {}, as it takes a JACK name for a regular expression. Rename "
      "it without brackets or '+', pick it as an ALSA device, or play on another device and rewire "
      "that in a patchbay",
      quote(name));
}

const Device& choose_device(const std::vector<Device>& devices, Direction direction,
                            const std::string& wanted, const std::string& system) {
  const bool input = direction == Direction::input;
  const std::string_view kind = input ? "input" : "output";
  Candidates candidates;
  for (const Device& device : devices) {
    if ((input ? device.inputs : device.outputs) > 0) candidates.push_back(&device);
  }
  for (const Device& device : devices) {
    const bool meant =
        wanted.empty()
            ? candidates.empty()
            : wanted == std::to_string(device.index) ||
                  (!std::ranges::all_of(wanted, is_digit) &&
                   lower(device.name).find(lower(wanted)) != std::string::npos &&
                   std::ranges::none_of(candidates, [&](const Device* other) {
                     return lower(other->title()).find(lower(wanted)) != std::string::npos;
                   }));
    if (meant && !device.trouble().empty()) throw FileError(device.trouble());
  }
  if (candidates.empty()) {
    throw FileError(
        fmt::format("there is no audio {} device; {}'tapegraph render GRAPH IN OUT' needs none",
                    kind, input ? "name a file to loop, or " : ""));
  }
  if (wanted.empty()) {
    prefer(candidates, [&](const Device& device) { return device.system == system; });
    prefer(candidates, [](const Device& device) { return device.is_jack(); });
    if (input && !prefer(candidates, [](const Device& device) { return !device.is_monitor; })) {
      throw FileError(
          fmt::format("the only input is {}, which is what the speakers play, and would howl; name "
                      "a file to loop, or choose it with --input-device",
                      candidates.front()->title()));
    }
    prefer(candidates, [&](const Device& device) {
      return input ? device.default_input : device.default_output;
    });
    return *candidates.front();
  }

  const std::string part = lower(wanted);
  const bool found =
      std::all_of(part.begin(), part.end(), is_digit)
          ? prefer(candidates,
                   [&](const Device& device) { return std::to_string(device.index) == part; })
          : prefer(candidates, [&](const Device& device) {
              return lower(device.title()).find(part) != std::string::npos;
            });
  if (!found)
    throw FileError(fmt::format("no {} device matches {}; there are:{}", kind, quote(wanted),
                                listing(candidates)));
  prefer(candidates, [&](const Device& device) { return lower(device.name) == part; });
  if (candidates.size() > 1)
    throw FileError(
        fmt::format("several {} devices match {}:{}", kind, quote(wanted), listing(candidates)));
  return *candidates.front();
}

}  // namespace tapegraph::realtime
