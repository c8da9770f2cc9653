// Part of kmps.hpp: errors, owned memory and callbacks.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef KMPS_BASE_HPP
#define KMPS_BASE_HPP

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <limits>
#include <memory>
#include <type_traits>
#include <utility>
#include <variant>

#include "../kmps.h"

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define KMPS_DETAIL_EXCEPTIONS
#endif

namespace kmps {

/// Why a call failed. A heap that runs out gives KMPS_ERROR_BUFFER_TOO_SMALL.
class Error : public std::exception {
public:
    Error(const kmps_error &error) : error_(error) {
        if (error.line == 0) return;
        std::snprintf(placed_, sizeof placed_, "line %lu: %s", static_cast<unsigned long>(error.line), error.cause);
    }
    kmps_status status() const noexcept { return error_.status; }
    /// The line, word, state and number at fault.
    const kmps_error &details() const noexcept { return error_; }
    const char *what() const noexcept override { return error_.line ? placed_ : error_.cause; }

private:
    kmps_error error_;
    char placed_[160] = {};
};

/// A value or an Error, as in std::expected. Result<> has no value.
template <class T = std::monostate> class [[nodiscard]] Result {
public:
    Result(T value = {}) : content_(std::move(value)) {}
    Result(const Error &error) : content_(error) {}
    explicit operator bool() const noexcept { return content_.index() == 0; }
    /// Only when there is no value.
    const Error &error() const { return std::get<Error>(content_); }
    T &value() & { return check(), std::get<T>(content_); }
    const T &value() const & { return check(), std::get<T>(content_); }
    T value() && { return std::move(value()); }
    T &operator*() & { return value(); }
    const T &operator*() const & { return value(); }
    T operator*() && { return std::move(value()); }
    T *operator->() { return &value(); }
    const T *operator->() const { return &value(); }

private:
    void check() const {
        if (*this) return;
#ifdef KMPS_DETAIL_EXCEPTIONS
        throw error();
#else
        std::fprintf(stderr, "kmps: %s\n", error().what());
        std::abort();
#endif
    }
    std::variant<T, Error> content_;
};

/// What a callback may return. One that returns nothing always proceeds.
enum class Flow { proceed, pause };

namespace detail {

inline kmps_error error_of(kmps_status status, const char *cause) {
    kmps_error error{};
    error.status = status;
    error.cause = cause;
    error.value = std::numeric_limits<double>::quiet_NaN();
    error.state = KMPS_NO_STATE;
    return error;
}

/// A C struct of options, with each field at its default.
template <class C> struct Options : C {
    Options() : C{} { this->struct_size = sizeof(C); }
};

struct Free {
    void operator()(void *bytes) const noexcept { std::free(bytes); }
};

struct Buffer {
    std::unique_ptr<void, Free> bytes;
    size_t size = 0;

    /// Takes `wanted` bytes, or fewer if the heap is short, but no fewer than `least`.
    /// Returns a status, as the calls of kmps.h do.
    kmps_status allocate(size_t least, size_t wanted, kmps_error &error) {
        bytes.reset();
        for (size = std::max({least, wanted, size_t{1}});; size = std::max(least, size / 4)) {
            bytes.reset(std::malloc(size));
            if (bytes) return KMPS_OK;
            if (size <= least) break;
        }
        size = 0;
        error = error_of(KMPS_ERROR_BUFFER_TOO_SMALL, "out of memory");
        error.needed = least;
        error.buffer = KMPS_BUFFER_MEMORY;
        return error.status;
    }
};

/// Memory that an immutable handle lives in, and what that handle was made from.
struct Owner {
    Buffer buffer;
    std::shared_ptr<const void> source;
};

/// Runs `init(memory, size, &handle, &error)` in new memory, and in more while it asks for more.
template <class Handle, class Init>
Result<std::shared_ptr<Handle>> make(std::shared_ptr<const void> source, size_t least, size_t wanted, Init init) {
    auto owner = std::make_shared<Owner>(Owner{{}, std::move(source)});
    Buffer &buffer = owner->buffer;
    Handle *handle = nullptr;
    kmps_error error;
    for (;;) {
        if (buffer.allocate(least, wanted, error)) return Error(error);
        if (!init(buffer.bytes.get(), buffer.size, &handle, &error)) return std::shared_ptr<Handle>(owner, handle);
        if (error.status != KMPS_ERROR_BUFFER_TOO_SMALL || error.needed <= buffer.size) return Error(error);
        // A size that always suffices can be far above the need, so each try at most triples.
        least = wanted = buffer.size < error.needed / 3 ? 3 * buffer.size : error.needed;
    }
}

/// A C handle, with a share in its memory.
template <class Handle> class Shared {
public:
    explicit Shared(std::shared_ptr<Handle> handle) : handle_(std::move(handle)) {}
    Handle *get() const noexcept { return handle_.get(); }
    const std::shared_ptr<Handle> &share() const noexcept { return handle_; }

protected:
    template <class T> static Result<T> wrap(Result<std::shared_ptr<Handle>> made) {
        if (!made) return made.error();
        return T(std::move(*made));
    }

private:
    std::shared_ptr<Handle> handle_;
};

template <class Handle> class Unique : public Shared<Handle> {
public:
    using Shared<Handle>::Shared;
    Unique(Unique &&) = default;
    Unique &operator=(Unique &&) = default;
};

/// Carries a lambda through a C callback. An exception pauses the call, and is thrown after it.
template <class Found, class Callback> struct Relay {
    Callback &callback;
    std::exception_ptr thrown = nullptr;

    static int32_t call(void *context, const Found *found) noexcept {
        auto &relay = *static_cast<Relay *>(context);
#ifdef KMPS_DETAIL_EXCEPTIONS
        try {
            return relay.pauses(*found);
        } catch (...) {
            relay.thrown = std::current_exception();
            return 1;
        }
#else
        return relay.pauses(*found);
#endif
    }
    bool pauses(const Found &found) {
        if constexpr (std::is_void_v<decltype(callback(found))>) return callback(found), false;
        else return callback(found) == Flow::pause;
    }
    void rethrow() const {
#ifdef KMPS_DETAIL_EXCEPTIONS
        if (thrown) std::rethrow_exception(thrown);
#endif
    }
};

} // namespace detail

} // namespace kmps

#endif
