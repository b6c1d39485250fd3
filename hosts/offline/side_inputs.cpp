#include "hosts/offline/side_inputs.hpp"

#include <fmt/format.h>

#include "engine/text/words.hpp"

namespace tapegraph {

SideInputs::SideInputs(const std::vector<SideFile>& files, Target& target) : ended_(files.size()) {
  for (const auto& [name, path] : files) {
    if (index_of(target.side_inputs, name) < target.side_inputs.size())
      throw UsageError(fmt::format("the input {} is given twice", quote(name)));
    if (path == "-") throw UsageError("only the main input can come from standard input");
    const AudioFormat& format = readers_.emplace_back(path).format();
    if (format.rate != target.rate) {
      throw FileError(
          fmt::format("{} is at {} Hz, but the main input is at {:g} Hz; convert one of them",
                      quote(path), format.rate, target.rate));
    }
    target.side_inputs.push_back({name, format.channels});
  }
}

void SideInputs::read(Output out, std::size_t frames) {
  for (std::size_t i = 0; i < readers_.size(); ++i) {
    const Output own = out.first(readers_[i].format().channels);
    clear(own, frames);
    ended_[i] = ended_[i] || readers_[i].read(own, frames) < frames;
    out = out.subspan(own.size());
  }
}

std::vector<Diagnostic> SideInputs::warnings() const {
  std::vector<Diagnostic> all;
  for (const AudioReader& reader : readers_) add_new(all, reader.warnings());
  return all;
}

}  // namespace tapegraph
