#include "hosts/plugin/bundle.hpp"

#include <fmt/format.h>

#include <charconv>
#include <filesystem>

#include "engine/modules/loader.hpp"
#include "engine/platform/file.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::plugin {
namespace {

// A pack is a path and a text for each file, each ended by a zero. Its size comes last.
constexpr std::string_view pack_mark = "tapegraph pack 1 ";
constexpr std::size_t size_digits = 12;

std::size_t count_in(std::string_view digits) {
  std::size_t count = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), count);
  return count;
}

Texts unpack(const std::string& path) {
  platform::File file = platform::File::to_read(path);
  constexpr std::size_t footer_size = pack_mark.size() + size_digits;
  const std::uint64_t end = std::max<std::uint64_t>(file.size(), footer_size) - footer_size;
  const std::string footer = file.read(end, footer_size);
  const std::size_t size = footer.starts_with(pack_mark) ? count_in(&footer[pack_mark.size()]) : 0;
  if (size == 0 || size > end)
    throw FileError(quote(path) +
                    " holds no machine; it may have been stripped, so export it again");
  const std::string packed = file.read(end - size, size);
  std::string_view rest = packed;
  const auto next = [&] {
    const std::string_view part = rest.substr(0, rest.find('\0'));
    rest.remove_prefix(std::min(part.size() + 1, rest.size()));
    return std::string(part);
  };
  Texts texts;
  while (!rest.empty()) {
    const std::string name = next();
    texts[name] = next();
  }
  return texts;
}

Bundle parse_index(Sources sources, const std::string& folder) {
  const Result<SourcePtr> source = sources.read(folder + "/" + Bundle::index);
  if (!source) throw FileError(source.reason());
  Bundle bundle{{}, Patch::load((*source)->text, std::move(sources), folder)};
  for (const std::string_view line : split((*source)->text, "\n")) {
    const std::vector<std::string_view> words = split(line, " ");
    const std::string_view key = words[0];
    const std::string_view rest = trim(line.substr(key.size()));
    if (key == "uri") bundle.uri = rest;
    if (key == "title") bundle.title = rest;
    if (key == "side_chain") bundle.side_chains.emplace_back(rest);
    if (key == "minor_version") bundle.minor_version = count_in(rest);
    if (key == "offer") bundle.presets.push_back({std::string(rest), {}});
    if (key == "with" && !bundle.presets.empty()) bundle.presets.back().settings.emplace_back(rest);
    if (key == "port" && words.size() == 3)
      bundle.ports.push_back({std::string(words[1]), std::string(words[2])});
    if (key == "wiring" && words.size() == 4)
      bundle.wirings.push_back({count_in(words[1]), count_in(words[2]), count_in(words[3])});
  }
  if (bundle.wirings.empty()) bundle.wirings = {{1, 1}, {2, 2}};  // as version 0.1 exported them
  return bundle;
}

}  // namespace

std::string Wiring::name() const {
  return inputs == 1 ? "mono" : inputs == 2 ? "stereo" : fmt::format("{}ch", inputs);
}

Bundle Bundle::read(const std::string& place, Registry types) {
  if (!std::filesystem::is_directory(place)) return of(unpack(place), place, std::move(types));
  return parse_index({std::move(types), {place + "/" + shipped}}, place);
}

Bundle Bundle::of(const Texts& texts, const std::string& folder, Registry types) {
  Sources sources(std::move(types), {folder + "/" + shipped});
  sources.uses_disk = false;
  for (const auto& [path, text] : texts) sources.put_text(fmt::format("{}/{}", folder, path), text);
  return parse_index(std::move(sources), folder);
}

Bundle Bundle::load(const std::string& place, Registry types) {
  const std::filesystem::path path = place;
  const std::filesystem::path folder =
      is_directory(path) ? path / modules
                         : path.parent_path() / modules_beside / read(place).name();
  if (exists(folder)) load_module_folder(types, folder.string());
  Bundle bundle = read(place, std::move(types));
  bundle.patch = Snapshot(bundle.patch).patch;
  return bundle;
}

std::string Bundle::text() const {
  std::string text = fmt::format("uri {}\n{}title {}\n", uri, patch.save(), printable(title));
  for (const Wiring& each : wirings)
    text += fmt::format("wiring {} {} {}\n", each.inputs, each.outputs, each.side);
  for (const std::string& each : side_chains) text += fmt::format("side_chain {}\n", each);
  for (const Preset& preset : presets) {
    text += fmt::format("offer {}\n", printable(preset.name));
    for (const std::string& each : preset.settings)
      text += fmt::format("with {}\n", printable(each));
  }
  for (const PortName& each : ports) text += fmt::format("port {} {}\n", each.name, each.symbol);
  return ports.empty() ? text : text + fmt::format("minor_version {}\n", minor_version);
}

Target Bundle::target(double rate, const Wiring& wiring) const {
  Target target{.rate = rate, .channels = wiring.inputs, .live = true};
  for (const std::string& each : side_chains) target.side_inputs.push_back({each, wiring.side});
  return target;
}

std::string uri_part(std::string_view name) {
  std::string part;
  for (const char letter : name) {
    part += is_name_letter(letter) || letter == '-'
                ? std::string(1, letter)
                : fmt::format("%{:02X}", static_cast<unsigned char>(letter));
  }
  return part;
}

std::string pack(const Texts& texts) {
  std::string packed;
  for (const auto& [path, text] : texts) packed.append(path).append(1, '\0').append(text) += '\0';
  return packed + fmt::format("{}{:0{}}", pack_mark, packed.size(), size_digits);
}

}  // namespace tapegraph::plugin
