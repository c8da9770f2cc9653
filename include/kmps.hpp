// kmps for C++17: owning types over kmps.h, which documents each call's cost and limits.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Errors   Whatever can fail returns a Result. Test it and read error(), or call value(), which
//          throws the Error; without exceptions it prints the cause and aborts.
// Memory   Each object keeps alive what it was made from. get() gives its C handle.
// Threads  A type that can be copied is immutable: its copies share memory, and any number of threads
//          may use them. A type that can only be moved is for one thread at a time.
// Strings  Each byte is one symbol; see Model::encode for tokens and non-ASCII characters.
#ifndef KMPS_HPP
#define KMPS_HPP

#include "kmps/find.hpp"
#include "kmps/model.hpp"
#include "kmps/nearest.hpp"
#include "kmps/scan.hpp"

#endif
