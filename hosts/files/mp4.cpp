#include "hosts/files/mp4.hpp"

namespace tapegraph {

ByteRange find_box(const ReadAt& boxes, std::string_view type, std::size_t skipped) {
  for (std::uint64_t at = 0, size = 8, count = 0; size >= 8 && size >> 60 == 0 && count < 100'000;
       at += size, ++count) {
    const std::string head = boxes(at, 16);
    size = number_at(head, 0, 4, Order::big);
    if (size == 1) size = number_at(head, 8, 8, Order::big);
    if (size >= 8 && part_of(head, 4, 4) == type && skipped-- == 0) return {at + 8, size - 8};
  }
  return {};
}

Mp4Track::Mp4Track(const ReadAt& file, std::size_t index) {
  const ReadAt movie = find_box(file, "moov").within(file);
  const auto body = [&](ReadAt box, std::string_view path) {
    for (; !path.empty(); path = part_of(path, 5))
      box = find_box(box, path.substr(0, 4)).within(box);
    return box(0, 4096);
  };
  // After a box's version come times that are twice as wide in version 1.
  const auto width = [](std::string_view box) { return 4 + 4 * (number_at(box, 0, 1) & 1); };
  const auto number = [](std::string_view box, std::size_t at, std::size_t size) {
    return static_cast<double>(number_at(box, at, size, Order::big));
  };
  const ReadAt track = find_box(movie, "trak", index).within(movie);
  const std::string head = body(movie, "mvhd");
  const std::string media = body(track, "mdia/mdhd");
  const std::string edits = body(track, "edts/elst");
  const std::string samples = body(track, "mdia/minf/stbl/stsd");
  tick = 1 / number(head, 4 + 2 * width(head), 4);
  seconds = (number(media, 8 + 2 * width(media), width(media)) -
             number(edits, edits.size() - 4 - width(edits), width(edits))) /
            number(media, 4 + 2 * width(media), 4);
  if (const std::size_t at = samples.find("chan"); at != std::string::npos)
    layout = part_of(samples, at + 8);
}

}  // namespace tapegraph
