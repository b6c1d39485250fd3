#include "tools/studio/server.hpp"

#include <fmt/format.h>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/strand.hpp>
#include <boost/beast/core.hpp>
#include <boost/beast/http.hpp>
#include <charconv>
#include <optional>
#include <random>
#include <thread>

#include "engine/errors.hpp"

namespace tapegraph::tools::studio {

namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using Tcp = asio::ip::tcp;
using Failure = boost::system::error_code;

constexpr std::size_t threads = 16;  // an answer keeps its thread until it is done
constexpr auto patience = std::chrono::seconds(120);

std::string random_token() {
  std::random_device random;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", random(), random(), random(), random());
}

/// It takes as long wherever the two differ.
bool is_same_secret(std::string_view given, std::string_view secret) {
  std::size_t differences = given.size() ^ secret.size();
  for (std::size_t i = 0; i < std::min(given.size(), secret.size()); ++i)
    differences |= static_cast<unsigned char>(given[i] ^ secret[i]);
  return differences == 0;
}

/// A forwarded port may have any number. Any other name could be a site that points at loopback.
bool is_loopback(std::string_view host) {
  const std::size_t colon = host.find_last_not_of("0123456789");
  if (colon != std::string_view::npos && host[colon] == ':') host = host.substr(0, colon);
  return host == "127.0.0.1" || host == "localhost" || host == "[::1]";
}

/// Takes the first part off a path, with the '/' before it.
std::string_view take_part(std::string_view& path) {
  path.remove_prefix(path.starts_with('/') ? 1 : 0);
  const std::string_view part = path.substr(0, path.find('/'));
  path.remove_prefix(part.size());
  return part;
}

std::string unescaped(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned char byte = 0;
    const bool is_escape =
        text[i] == '%' && i + 2 < text.size() &&
        std::from_chars(&text[i + 1], &text[i + 1] + 2, byte, 16).ptr == &text[i + 1] + 2;
    result += is_escape ? static_cast<char>(byte) : text[i];
    i += is_escape ? 2 : 0;
  }
  return result;
}

class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(Tcp::socket socket, const std::string& token, const Server::Router& router)
      : stream_(std::move(socket)), token_(token), router_(router) {}

  void read_header() {
    parser_.emplace().body_limit(UINT64_MAX);  // the route's limit follows the header
    stream_.expires_after(patience);
    http::async_read_header(stream_, buffer_, *parser_, then(&Connection::admit));
  }

 private:
  using Handler = std::function<void(Failure, std::size_t)>;

  Handler then(void (Connection::*next)()) {
    return [self = shared_from_this(), next](Failure failure, std::size_t) {
      if (!failure) std::invoke(next, *self);
    };
  }

  /// Nothing of the body is read before this has passed it.
  void admit() {
    const auto& request = parser_->get();
    const std::string host(request[http::field::host]);
    const std::string origin(request[http::field::origin]);
    if (!is_loopback(host) || (!origin.empty() && origin != "http://" + host))
      return refuse(403, "The studio answers only its own page, on this computer.");
    const std::string target(request.target());
    std::string_view path = std::string_view(target).substr(0, target.find('?'));
    if (!is_same_secret(take_part(path), token_) || path.empty())
      return refuse(403, "Open the whole address that 'tapegraph studio' printed.");
    route_ = router_(std::string(take_part(path)));
    rest_ = unescaped(path.substr(path.empty() ? 0 : 1));
    if (!route_.answer) return refuse(404, "There is no such page.");
    if (request.method() != (route_.most_bytes > 0 ? http::verb::post : http::verb::get))
      return refuse(405, "That is the wrong method.");
    if (parser_->chunked()) return refuse(411, "A request must state its length.");
    if (parser_->content_length().value_or(0) > route_.most_bytes)
      return refuse(413,
                    fmt::format("That is more than the limit of {} MiB.", route_.most_bytes >> 20));
    http::async_read(stream_, buffer_, *parser_, then(&Connection::answer));
  }

  void answer() { send(route_.answer(rest_, parser_->get().body()), parser_->keep_alive()); }

  void refuse(unsigned status, const std::string& why) {
    send({why + "\n", "text/plain", status}, false);
  }

  void send(Reply reply, bool stays_open) {
    response_ = {};
    response_.result(reply.status);
    response_.keep_alive(stays_open);
    response_.set(http::field::content_type, reply.type);
    response_.set(http::field::cache_control, "no-store");
    response_.set("Referrer-Policy", "no-referrer");
    response_.set("X-Content-Type-Options", "nosniff");
    response_.set("Content-Security-Policy",
                  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
                  "frame-ancestors 'none'; base-uri 'none'; form-action 'none'");
    response_.body() = std::move(reply.body);
    response_.prepare_payload();
    stream_.expires_after(patience);
    http::async_write(stream_, response_,
                      then(stays_open ? &Connection::read_header : &Connection::close));
  }

  void close() { stream_.close(); }

  boost::beast::tcp_stream stream_;
  const std::string& token_;
  const Server::Router& router_;
  boost::beast::flat_buffer buffer_;
  std::optional<http::request_parser<http::string_body>> parser_;
  Route route_;
  std::string rest_;
  http::response<http::string_body> response_;
};

}  // namespace

struct Server::State {
  void accept() {
    const std::function<void(Failure, Tcp::socket)> take = [this](Failure failure,
                                                                  Tcp::socket socket) {
      if (!failure) socket.set_option(Tcp::no_delay(true), failure);
      if (!failure) std::make_shared<Connection>(std::move(socket), token, router)->read_header();
      accept();
    };
    acceptor.async_accept(asio::any_io_executor(asio::make_strand(context)), take);
  }

  Router router;
  std::string token = random_token();
  asio::io_context context;
  Tcp::acceptor acceptor{context};
  std::vector<std::thread> pool;
};

Server::Server(std::uint16_t port, Router router) : state_(std::make_unique<State>()) {
  state_->router = std::move(router);
  try {
    state_->acceptor = Tcp::acceptor(state_->context, {asio::ip::address_v4::loopback(), port});
  } catch (const boost::system::system_error& failure) {
    throw FileError(fmt::format("cannot listen on port {}: {}", port, failure.code().message()));
  }
  state_->accept();
  while (state_->pool.size() < threads)
    state_->pool.emplace_back([this] { state_->context.run(); });
}

Server::~Server() {
  state_->context.stop();
  for (std::thread& thread : state_->pool) thread.join();
}

std::string Server::address() const {
  return fmt::format("http://127.0.0.1:{}/{}/", state_->acceptor.local_endpoint().port(),
                     state_->token);
}

}  // namespace tapegraph::tools::studio
