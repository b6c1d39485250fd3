// Stands in for the libraries that an emulated system lacks. A case that reaches one fails, unless
// it is skipped.
#include <stdexcept>

#include "tests/plugins/host.hpp"
#include "tests/support/jack_server.hpp"

namespace tapegraph::test {

JackServer::JackServer() { throw std::runtime_error("there is no JACK here"); }
JackServer::~JackServer() = default;
Outcome JackServer::shell(const std::string& line) const { return Sandbox::shell(line); }

std::unique_ptr<PluginHost> open_lv2(const std::string& /*path*/, std::size_t /*channels*/,
                                     bool /*has_worker*/) {
  throw std::runtime_error("there is no lilv here");
}

}  // namespace tapegraph::test
