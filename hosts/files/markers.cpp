// The layouts are those of "Multimedia Programming Interface and Data Specifications 1.0" (IBM and
// Microsoft) and of "Audio Interchange File Format 1.3" (Apple).
#include "hosts/files/markers.hpp"

#include <algorithm>
#include <map>

namespace tapegraph {
namespace {

constexpr std::size_t entry_bytes = 24;  // the size of a WAV's cue, and of its loop
constexpr std::size_t most_marks = 32'000;

std::string words(std::initializer_list<std::uint64_t> values, std::size_t size,
                  Order order = Order::little) {
  std::string bytes;
  for (const std::uint64_t value : values) bytes += bytes_of(value, size, order);
  return bytes;
}

std::map<std::uint64_t, std::string> labels_of(const std::vector<Chunk>& chunks) {
  std::map<std::uint64_t, std::string> labels;
  for (const auto& [id, body] : lists_of(chunks, "adtl")) {
    const std::string_view text = part_of(body, 4);
    if (id == "labl") labels[number_at(body, 0, 4)] = text.substr(0, text.find('\0'));
  }
  return labels;
}

}  // namespace

Markers Markers::from_wav(const std::vector<Chunk>& chunks) {
  Markers markers;
  auto labels = labels_of(chunks);
  const std::string_view cues = body_of(chunks, "cue ");
  for (std::size_t at = 4; at + entry_bytes <= cues.size() && markers.cues.size() < most_marks;
       at += entry_bytes)
    markers.cues.push_back(
        {number_at(cues, at + 20, 4), labels[number_at(cues, at, 4)].substr(0, 255)});

  const std::string_view sampler = body_of(chunks, "smpl");
  if (!sampler.empty()) markers.note = number_at(sampler, 12, 4);
  for (std::size_t at = 36;
       at + entry_bytes <= sampler.size() && markers.loops.size() < number_at(sampler, 28, 4);
       at += entry_bytes) {
    markers.loops.push_back({number_at(sampler, at + 8, 4), number_at(sampler, at + 12, 4) + 1,
                             number_at(sampler, at + 4, 4) == 1});
  }
  return markers;
}

Markers Markers::from_aiff(const std::vector<Chunk>& chunks) {
  const std::string_view list = body_of(chunks, "MARK");
  std::map<std::uint64_t, Cue> marks;
  for (std::size_t at = 2, length = 0; at + 7 <= list.size(); at += 6 + (length + 2) / 2 * 2) {
    length = number_at(list, at + 6, 1);
    marks[number_at(list, at, 2, Order::big)] = {number_at(list, at + 2, 4, Order::big),
                                                 std::string(part_of(list, at + 7, length))};
  }
  Markers markers;
  const std::string_view instrument = body_of(chunks, "INST");
  if (!instrument.empty()) markers.note = number_at(instrument, 0, 1);
  std::vector<std::uint64_t> ends;
  for (const std::size_t at : {8U, 14U}) {
    const auto field = [&](std::size_t n) {
      return number_at(instrument, at + 2 * n, 2, Order::big);
    };
    if (field(0) == 0 || !marks.contains(field(1)) || !marks.contains(field(2))) continue;
    markers.loops.push_back({marks[field(1)].frame, marks[field(2)].frame, field(0) == 2});
    ends.insert(ends.end(), {field(1), field(2)});
  }
  for (const auto& [id, cue] : marks) {
    if (!cue.name.empty() || std::find(ends.begin(), ends.end(), id) == ends.end())
      markers.cues.push_back(cue);
  }
  return markers;
}

std::vector<Chunk> Markers::for_wav(int rate) const {
  std::vector<Chunk> chunks;
  if (!cues.empty()) {
    std::string points = bytes_of(cues.size(), 4);
    std::string labels = "adtl";
    for (std::size_t id = 1; id <= cues.size(); ++id) {
      const auto& [frame, name] = cues[id - 1];
      points.append(words({id, frame}, 4)).append("data").append(words({0, 0, frame}, 4));
      labels += bytes_of({"labl", bytes_of(id, 4).append(name).append(1, '\0')});
    }
    chunks = {{"cue ", points}, {"LIST", labels}};
  }
  if (loops.empty()) return chunks;
  const auto nanoseconds = static_cast<std::uint64_t>(1'000'000'000 / rate);
  std::string sampler = words({0, 0, nanoseconds, note, 0, 0, 0, loops.size(), 0}, 4);
  std::uint64_t id = cues.size();
  for (const auto& [start, end, alternates] : loops)
    sampler += words({++id, alternates ? 1U : 0U, start, end - 1, 0, 0}, 4);
  chunks.push_back({"smpl", sampler});
  return chunks;
}

std::vector<Chunk> Markers::for_aiff() const {
  std::vector<Cue> marks = cues;
  std::string instrument = words({note, 0, 0, 127, 1, 127, 0, 0}, 1);  // all keys, at unity gain
  for (std::size_t n = 0; n < std::min<std::size_t>(loops.size(), 2); ++n) {
    marks.insert(marks.end(), {{loops[n].start, {}}, {loops[n].end, {}}});
    instrument +=
        words({loops[n].alternates ? 2U : 1U, marks.size() - 1, marks.size()}, 2, Order::big);
  }
  if (marks.empty()) return {};
  instrument.resize(20);
  std::string list = bytes_of(marks.size(), 2, Order::big);
  std::uint64_t id = 0;
  for (const auto& [frame, name] : marks) {
    list.append(bytes_of(++id, 2, Order::big)).append(bytes_of(frame, 4, Order::big));
    list.append(bytes_of(name.size(), 1)).append(name).append(1 - name.size() % 2, '\0');
  }
  if (loops.empty()) return {{"MARK", list}};
  return {{"MARK", list}, {"INST", instrument}};
}

}  // namespace tapegraph
