// A small HTTP server for one user. It listens on loopback only, and answers only those who know
// the token in its address and come from no other site.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

namespace tapegraph::tools::studio {

struct Reply {
  std::string body;
  std::string type = "application/json";
  unsigned status = 200;
};

struct Route {
  std::size_t most_bytes = 0;  // of a request's body; with 0 it is a GET, and else a POST
  /// `rest` is what follows the route's name and a '/' in the path, decoded. Several threads may
  /// call it at once. It must not throw.
  std::function<Reply(const std::string& rest, const std::string& body)> answer{};
};

class Server {
 public:
  /// Gives the route of a name, the first part of a path after the token. It may have no answer.
  using Router = std::function<Route(const std::string& name)>;

  /// Port 0 is any free one. Throws `FileError`.
  Server(std::uint16_t port, Router router);
  /// Waits for the answers that are under way.
  ~Server();

  [[nodiscard]] std::string address() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tapegraph::tools::studio
