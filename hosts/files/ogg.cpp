#include "hosts/files/ogg.hpp"

#include <boost/crc.hpp>

namespace tapegraph {
namespace {

/// Where the Ogg page that starts at `at` ends.
std::uint64_t past_page(const ReadAt& ogg, std::uint64_t at) {
  constexpr std::size_t header = 27;  // its last byte counts the sizes that follow it
  const std::size_t count = number_at(ogg(at, header), header - 1, 1);
  std::uint64_t end = at + header + count;
  for (const char size : ogg(at + header, count)) end += static_cast<unsigned char>(size);
  return end;
}

}  // namespace

std::uint64_t past_first_pages(const ReadAt& ogg) {
  std::uint64_t at = 0;
  while (ogg(at, first_ogg_page.size()) == first_ogg_page) at = past_page(ogg, at);
  return at;
}

bool has_several_ogg_streams(const ReadAt& ogg) {
  return past_first_pages(ogg) > past_page(ogg, 0);
}

bool has_broken_ogg_page(const ReadAt& ogg) {
  constexpr std::size_t checksum_at = 22;
  std::uint64_t at = 0;
  for (std::uint64_t end = 0; ogg(at, 4) == "OggS"; at = end) {
    end = past_page(ogg, at);
    std::string page = ogg(at, end - at);
    const std::uint64_t checksum = number_at(page, checksum_at, 4);
    put_number(page, checksum_at, 4, 0);
    if (boost::crc<32, 0x04C11DB7, 0, 0, false, false>(page.data(), page.size()) != checksum)
      return true;
  }
  return at > 0 &&
         search_for(first_ogg_page.substr(0, 5), ogg, at) > 0;  // a tag may follow the last page
}

}  // namespace tapegraph
