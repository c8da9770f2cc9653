/* kmps: probabilistic finite automata in memory that you own.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 * Generated from ffi/ by `make header`. Do not edit.
 *
 * These rules hold for every function.
 *
 * Memory   The library never allocates. Ask a `_size` function, then pass a buffer aligned to
 *          KMPS_ALIGNMENT. A handle lives in the buffer it was made in: keep the buffer in place
 *          and unchanged while the handle, or anything made from it, is in use. There is nothing
 *          to free. Scratch is yours again when the call returns. Buffers must not overlap.
 * Threads  Any number of threads may share a `const` handle. Other handles, and scratch, belong
 *          to one call at a time.
 * Errors   0 is success. The last argument, `error`, may be NULL; on failure it gets the cause,
 *          the place and, for a short buffer, the size needed.
 * Options  Zero the struct, set `struct_size` to its sizeof, then set what you need. A zero
 *          field, or a NULL struct, means the default.
 * Strings  A pointer and a length, with no terminator. NULL with length 0 is the empty string.
 *          Each byte is one symbol; see kmps_model_encode for tokens and non-ASCII characters.
 * Results  Probabilities come back as natural logs, and -INFINITY stands for 0.
 */

#ifndef KMPS_H
#define KMPS_H

#include <stddef.h>
#include <stdint.h>

/**
 * The first part of this header's version.
 */
#define KMPS_VERSION_MAJOR 0

/**
 * The second part of this header's version.
 */
#define KMPS_VERSION_MINOR 1

/**
 * The third part of this header's version.
 */
#define KMPS_VERSION_PATCH 0

/**
 * This header's version as one number, to compare with `kmps_version_number`.
 */
#define KMPS_VERSION_NUMBER (((KMPS_VERSION_MAJOR * 10000) + (KMPS_VERSION_MINOR * 100)) + KMPS_VERSION_PATCH)

/**
 * Every buffer starts on a multiple of this. An array of `uint64_t` does on most targets.
 */
#define KMPS_ALIGNMENT 8

/**
 * Stands where a state's number would, when there is none.
 */
#define KMPS_NO_STATE 4294967295

/**
 * Flag: scale the initial weights, and each state's, to sum to 1.
 */
#define KMPS_MODEL_NORMALIZE 1

/**
 * Flag: the model never stops, and has no final weights.
 */
#define KMPS_MODEL_ENDLESS 2

/**
 * Each byte is a symbol.
 */
#define KMPS_SPELLING_BYTES 0

/**
 * Each UTF-8 character is a symbol.
 */
#define KMPS_SPELLING_CHARACTERS 1

/**
 * Each word between blanks is a symbol.
 */
#define KMPS_SPELLING_TOKENS 2

/**
 * The symbol of an arc that emits nothing.
 */
#define KMPS_EPSILON 4294967295

/**
 * Flag: match the reverse complement too.
 */
#define KMPS_SCAN_BOTH_STRANDS 1

/**
 * Flag: report only the most probable match at each end.
 */
#define KMPS_SCAN_ENDS 2

/**
 * The fastest engine that the model and the memory allow.
 */
#define KMPS_ENGINE_AUTO 0

/**
 * No table: the least memory, and nothing to build.
 */
#define KMPS_ENGINE_DIRECT 1

/**
 * A table, full or partial.
 */
#define KMPS_ENGINE_TABLE 2

/**
 * The memory for a stream whose pattern has a full table.
 */
#define KMPS_TABLE_STREAM_SIZE 32

/**
 * Flag: scan the reverse complement too.
 */
#define KMPS_MOTIFS_BOTH_STRANDS 1

/**
 * Flag: thresholds are log-odds scores against the background, not probabilities.
 */
#define KMPS_MOTIFS_LOG_ODDS 2

/**
 * Flag: use no vector instructions. The matches are the same.
 */
#define KMPS_MOTIFS_PORTABLE 4

/**
 * An immutable deterministic automaton with no weights, which any number of threads may share.
 */
typedef struct kmps_dfa kmps_dfa;

/**
 * An immutable automaton, which any number of threads may share.
 */
typedef struct kmps_model kmps_model;

/**
 * One scan for motifs. It belongs to one call at a time.
 */
typedef struct kmps_motif_stream kmps_motif_stream;

/**
 * Position matrices compiled for scanning in one pass. Immutable: any number of threads may share it.
 */
typedef struct kmps_motifs kmps_motifs;

/**
 * A model and a threshold, ready to scan. Immutable: any number of streams and threads may share
 * it. Its model must outlive it, unless its table is full.
 */
typedef struct kmps_pattern kmps_pattern;

/**
 * One scan with a pattern, which must outlive it. It belongs to one thread at a time, and its
 * memory is fixed however long the text.
 */
typedef struct kmps_stream kmps_stream;

/**
 * How a call ended: `KMPS_OK` or a `KMPS_ERROR_` value. The numbers are permanent, and later
 * versions may add more.
 */
typedef int32_t kmps_status;

/**
 * One transition.
 */
typedef struct kmps_arc {
  /**
   * The state left, from 0.
   */
  uint32_t from;
  /**
   * The symbol's place in the alphabet, from 0; or `KMPS_EPSILON`.
   */
  uint32_t symbol;
  /**
   * The state entered.
   */
  uint32_t to;
  /**
   * The probability. Repeated arcs add up.
   */
  double weight;
} kmps_arc;

/**
 * A model as arrays. They are copied, and may go once the model is built.
 */
typedef struct kmps_model_spec {
  /**
   * The sizeof this struct.
   */
  uint32_t struct_size;
  /**
   * `KMPS_MODEL_` flags.
   */
  uint32_t flags;
  /**
   * How `alphabet` divides into symbols: a `KMPS_SPELLING_` value.
   */
  uint32_t spelling;
  /**
   * The number of states, at least 1.
   */
  uint32_t states;
  /**
   * The symbols in order, such as "ACGT": from 1 to 255 of them.
   */
  const char *alphabet;
  /**
   * The length of `alphabet` in bytes.
   */
  size_t alphabet_length;
  /**
   * The probability of starting in each state. NULL starts in state 0.
   */
  const double *initial;
  /**
   * The probability of stopping in each state. NULL only for an endless model.
   */
  const double *finals;
  /**
   * The arcs, in any order.
   */
  const struct kmps_arc *arcs;
  /**
   * The number of arcs.
   */
  size_t arc_count;
} kmps_model_spec;

/**
 * Why a call failed, and where. It is written only on failure.
 */
typedef struct kmps_error {
  /**
   * What the call returned.
   */
  kmps_status status;
  /**
   * The line of text at fault, from 1; else 0.
   */
  uint32_t line;
  /**
   * The cause, as a static string that ends in NUL. Its wording may change.
   */
  const char *cause;
  /**
   * For `KMPS_ERROR_BUFFER_TOO_SMALL`, the size to call again with; else 0.
   */
  size_t needed;
  /**
   * Where the word at fault starts in the text.
   */
  uint32_t word_start;
  /**
   * The length of that word; else 0.
   */
  uint32_t word_length;
  /**
   * The number at fault, such as a sum of weights; else NaN.
   */
  double value;
  /**
   * The state at fault; else `KMPS_NO_STATE`.
   */
  uint32_t state;
  /**
   * Zero.
   */
  uint32_t reserved[5];
} kmps_error;

/**
 * Options for `kmps_model_parse`.
 */
typedef struct kmps_parse_options {
  /**
   * The sizeof this struct.
   */
  uint32_t struct_size;
  /**
   * 0 or `KMPS_MODEL_NORMALIZE`.
   */
  uint32_t flags;
} kmps_parse_options;

/**
 * Facts about a model.
 */
typedef struct kmps_model_info {
  /**
   * The number of states.
   */
  uint32_t states;
  /**
   * The number of arcs, after epsilon removal.
   */
  uint32_t arcs;
  /**
   * The number of symbols.
   */
  uint32_t symbols;
  /**
   * A `KMPS_SPELLING_` value.
   */
  uint32_t spelling;
  /**
   * 1 if there is one initial state and at most one arc for each state and symbol.
   */
  uint32_t deterministic;
  /**
   * 1 if the model never stops.
   */
  uint32_t endless;
  /**
   * 1 if some weights sum to less than 1, or some state that is reached can never stop.
   */
  uint32_t loses_mass;
  /**
   * Zero.
   */
  uint32_t reserved[9];
} kmps_model_info;

/**
 * Facts about one state.
 */
typedef struct kmps_state_info {
  /**
   * The probability of starting here.
   */
  double initial;
  /**
   * The probability of stopping here; 0 in an endless model.
   */
  double stop;
  /**
   * The name, inside the model's memory and with no terminator; NULL if states have no names.
   */
  const char *name;
  /**
   * The length of `name`.
   */
  size_t name_length;
  /**
   * The number of arcs that leave.
   */
  uint32_t arcs;
  /**
   * Zero.
   */
  uint32_t reserved[3];
} kmps_state_info;

/**
 * Options for `kmps_pattern_compile`. Only the flags and lengths change which matches are found.
 */
typedef struct kmps_scan_options {
  /**
   * The sizeof this struct.
   */
  uint32_t struct_size;
  /**
   * `KMPS_SCAN_` flags.
   */
  uint32_t flags;
  /**
   * The fewest symbols in a match. A match is never empty.
   */
  uint32_t min_length;
  /**
   * The most symbols in a match; 0 for whatever the threshold allows.
   */
  uint32_t max_length;
  /**
   * A `KMPS_ENGINE_` value.
   */
  uint32_t engine;
  /**
   * The most bytes in the finished table; 0 for as many as the buffer holds.
   */
  uint32_t table_bytes;
  /**
   * Roughly how many symbols will be scanned, so that no more table is built than they repay;
   * 0 for very many.
   */
  uint64_t expected_symbols;
} kmps_scan_options;

/**
 * Facts about a pattern.
 */
typedef struct kmps_pattern_info {
  /**
   * No match is longer. 0 if there is no bound, which only `KMPS_SCAN_ENDS` allows.
   */
  uint32_t window;
  /**
   * 1 if the table is full: a scan is then one look-up a symbol, with no floating point.
   */
  uint32_t full;
  /**
   * The bytes in the table; 0 if there is none.
   */
  size_t table_bytes;
  /**
   * Zero.
   */
  uint32_t reserved[8];
} kmps_pattern_info;

/**
 * A substring that reaches the threshold.
 */
typedef struct kmps_match {
  /**
   * The position of its first symbol, from 0.
   */
  uint64_t start;
  /**
   * The position after its last symbol.
   */
  uint64_t end;
  /**
   * The natural log of its probability.
   */
  double logp;
  /**
   * 1 if it is the reverse complement that matches, else 0.
   */
  uint32_t reverse;
  /**
   * Zero.
   */
  uint32_t reserved;
} kmps_match;

/**
 * Receives a match, which lasts until it returns: 0 to go on, anything else to pause. It must not
 * use the stream that called it.
 */
typedef int32_t (*kmps_match_callback)(void *context, const struct kmps_match *found);

/**
 * What a P-value comes to for one motif.
 */
typedef struct kmps_motif_cutoff {
  /**
   * The least log-odds score of a match, in nats: a threshold for `KMPS_MOTIFS_LOG_ODDS`.
   */
  double score;
  /**
   * The chance that a background string scores that much. It is above the P-value asked for only
   * when even the motif's best strings are that common; they then match, and nothing else does.
   */
  double pvalue;
  /**
   * 1 if both are exact, as they always are for DNA up to 12 columns; 0 for close estimates.
   */
  uint32_t exact;
  /**
   * Zero.
   */
  uint32_t reserved[3];
} kmps_motif_cutoff;

/**
 * Options for `kmps_motifs_compile`.
 */
typedef struct kmps_motifs_options {
  /**
   * The sizeof this struct.
   */
  uint32_t struct_size;
  /**
   * `KMPS_MOTIFS_` flags.
   */
  uint32_t flags;
  /**
   * With `KMPS_MOTIFS_LOG_ODDS`, the frequency of each symbol. NULL with count 0 is uniform.
   */
  const double *background;
  /**
   * The length of `background`.
   */
  size_t background_count;
} kmps_motifs_options;

/**
 * Facts about compiled motifs.
 */
typedef struct kmps_motifs_info {
  /**
   * The memory that `kmps_motif_stream_init` needs.
   */
  size_t stream_size;
  /**
   * The scratch that `kmps_motif_stream_feed` needs.
   */
  size_t scratch_size;
  /**
   * The number of columns in the longest motif.
   */
  uint32_t longest;
  /**
   * 1 if scanning uses vector instructions.
   */
  uint32_t vectorised;
  /**
   * Zero.
   */
  uint32_t reserved[6];
} kmps_motifs_info;

/**
 * A match of one motif. It lasts until the callback returns.
 */
typedef struct kmps_motif_hit {
  /**
   * The place of its first byte in the stream, from 0.
   */
  uint64_t start;
  /**
   * The place after its last byte.
   */
  uint64_t end;
  /**
   * The motif's log probability of the string, whatever the thresholds measure.
   */
  double log_probability;
  /**
   * 1 if it is the reverse complement of `text` that matches, else 0.
   */
  uint32_t reverse;
  /**
   * The motif's place in the array that was compiled.
   */
  uint32_t motif;
  /**
   * The `end - start` bytes matched, even if they came in several chunks. No terminator.
   */
  const char *text;
} kmps_motif_hit;

/**
 * Receives a match, and returns 0 to go on or anything else to pause. It must not use the stream
 * or the scratch.
 */
typedef int32_t (*kmps_motif_callback)(const struct kmps_motif_hit *hit, void *context);

/**
 * One model of a mixture.
 */
typedef struct kmps_mixture_part {
  /**
   * The model.
   */
  const struct kmps_model *model;
  /**
   * Its share, 0 or more. The weights are scaled to sum to 1.
   */
  double weight;
} kmps_mixture_part;

/**
 * Success.
 */
#define KMPS_OK 0

/**
 * A buffer is too small; `kmps_error.needed` gives a size.
 */
#define KMPS_ERROR_BUFFER_TOO_SMALL 1

/**
 * An argument is NaN, out of range or at odds with another.
 */
#define KMPS_ERROR_INVALID_ARGUMENT 2

/**
 * Text does not follow its format; `kmps_error.line` gives the place.
 */
#define KMPS_ERROR_SYNTAX 3

/**
 * The weights or structure are not those of a probabilistic model.
 */
#define KMPS_ERROR_INVALID_MODEL 4

/**
 * A documented limit is passed.
 */
#define KMPS_ERROR_LIMIT 5

/**
 * The operation does not apply to this kind of model.
 */
#define KMPS_ERROR_UNSUPPORTED 6

/**
 * Lengths have no bound; give a maximum length.
 */
#define KMPS_ERROR_UNBOUNDED 7

/**
 * A sum is infinite, or could not be found to full accuracy.
 */
#define KMPS_ERROR_NO_CONVERGENCE 8

/**
 * An image is damaged, inconsistent or of an unknown version.
 */
#define KMPS_ERROR_INVALID_IMAGE 9

/**
 * Two models do not have the same symbols.
 */
#define KMPS_ERROR_ALPHABET_MISMATCH 10

/**
 * The data cannot give a result; it may be empty.
 */
#define KMPS_ERROR_INVALID_DATA 11

/**
 * A pointer that is needed is NULL.
 */
#define KMPS_ERROR_NULL_POINTER 12

/**
 * A pointer or buffer is misaligned.
 */
#define KMPS_ERROR_MISALIGNED 13

/**
 * A handle is of another type, was moved, or was never made.
 */
#define KMPS_ERROR_WRONG_HANDLE 14

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The version of the linked library, in the form of `KMPS_VERSION_NUMBER`.
 */
uint32_t kmps_version_number(void);

/**
 * The version of the linked library, as a static string such as "0.1.0".
 */
const char *kmps_version_string(void);

/**
 * A static string that explains `status`. Never NULL.
 */
const char *kmps_status_message(kmps_status status);

/**
 * Called if the library finds its own data inconsistent: a buffer that is in use was overwritten,
 * or there is a bug. No input leads here. Define a function of this name to replace the library's,
 * which does nothing; when it returns, the library executes a trap instruction.
 * `file` has `file_length` bytes and no terminator. To save flash, release builds for
 * microcontrollers pass NULL and zeros.
 */
void kmps_fatal_error(const char *file, size_t file_length, uint32_t line);

/**
 * The memory that always suffices for `kmps_model_build`. With epsilon arcs it allows for the
 * worst that removing them can add; far less usually works. Cost: one pass over the arcs.
 */
kmps_status kmps_model_build_size(const struct kmps_model_spec *spec,
                                  size_t *size,
                                  struct kmps_error *error);

/**
 * Builds a model in `memory`: checks the weights, and removes epsilon arcs.
 * Cost: about linear in the arcs, before and after that removal.
 */
kmps_status kmps_model_build(const struct kmps_model_spec *spec,
                             void *memory,
                             size_t size,
                             const struct kmps_model **model,
                             struct kmps_error *error);

/**
 * The memory that always suffices for `kmps_model_parse`. It allows for every mention of a state
 * being a new one, so less usually works. Cost: one pass over the text.
 */
kmps_status kmps_model_parse_size(const char *text,
                                  size_t length,
                                  size_t *size,
                                  struct kmps_error *error);

/**
 * Builds a model in `memory` from `.pfa` text, which may go afterwards. An error gives the line
 * and the word at fault. Cost: about linear in the text.
 */
kmps_status kmps_model_parse(const char *text,
                             size_t length,
                             const struct kmps_parse_options *options,
                             void *memory,
                             size_t size,
                             const struct kmps_model **model,
                             struct kmps_error *error);

/**
 * Writes `model` as `.pfa` text that reads back the same, with no terminator. If `capacity` is
 * too small (it may be 0), the error gives the length. Cost: linear in the model.
 */
kmps_status kmps_model_write(const struct kmps_model *model,
                             char *text,
                             size_t capacity,
                             size_t *length,
                             struct kmps_error *error);

/**
 * Fills `info`. Cost: constant.
 */
kmps_status kmps_model_describe(const struct kmps_model *model,
                                struct kmps_model_info *info,
                                struct kmps_error *error);

/**
 * Fills `info` for one state. If `capacity` is not 0, also copies the arcs that leave it; when
 * they do not fit, the error gives their number. Cost: linear in those arcs.
 */
kmps_status kmps_model_state(const struct kmps_model *model,
                             uint32_t state,
                             struct kmps_state_info *info,
                             struct kmps_arc *arcs,
                             size_t capacity,
                             struct kmps_error *error);

/**
 * Copies the byte that stands for each symbol, in the alphabet's order. 255 bytes always suffice.
 */
kmps_status kmps_model_alphabet(const struct kmps_model *model,
                                char *codes,
                                size_t capacity,
                                size_t *count,
                                struct kmps_error *error);

/**
 * Turns text into the one byte a symbol that other calls take. Only models of tokens or non-ASCII
 * characters need it. A `capacity` of `length` always suffices. Cost: linear in the text.
 */
kmps_status kmps_model_encode(const struct kmps_model *model,
                              const char *text,
                              size_t length,
                              char *codes,
                              size_t capacity,
                              size_t *count,
                              struct kmps_error *error);

/**
 * The reverse of `kmps_model_encode`, with no terminator. If `capacity` is too small (it may be
 * 0), the error gives the length. Cost: linear in the text.
 */
kmps_status kmps_model_decode(const struct kmps_model *model,
                              const char *codes,
                              size_t count,
                              char *text,
                              size_t capacity,
                              size_t *length,
                              struct kmps_error *error);

/**
 * The least memory for `kmps_pattern_compile`, at any threshold: about 40 bytes a state. Whatever
 * is given beyond it goes to the table, and only the part used is touched. The table grows about
 * as 1 / threshold; a megabyte is typical for 1e-5.
 */
kmps_status kmps_pattern_size(const struct kmps_model *model,
                              const struct kmps_scan_options *options,
                              size_t *size,
                              struct kmps_error *error);

/**
 * Compiles, in `memory`, a scan for the substrings whose probability is at least `threshold`
 * (above 0, at most 1). Less memory makes a scan slower, and never changes its matches.
 * `KMPS_ERROR_UNBOUNDED` asks for a `max_length`. Cost: linear in the table built.
 */
kmps_status kmps_pattern_compile(const struct kmps_model *model,
                                 double threshold,
                                 const struct kmps_scan_options *options,
                                 void *memory,
                                 size_t size,
                                 const struct kmps_pattern **pattern,
                                 struct kmps_error *error);

/**
 * The memory for `kmps_pattern_compile_containing`, with a word of `length` symbols.
 */
kmps_status kmps_pattern_containing_size(const struct kmps_model *model,
                                         size_t length,
                                         size_t *size,
                                         struct kmps_error *error);

/**
 * Compiles a search for the most probable substring that contains `word`, which is copied. Feeding
 * delivers nothing; `kmps_stream_finish` delivers the answer. The threshold starts from the word's
 * own probability or from `threshold`, whichever is greater, and rises with each match.
 * `threshold` may be 0 if the word itself could match. Cost: the window times the model's arcs.
 */
kmps_status kmps_pattern_compile_containing(const struct kmps_model *model,
                                            const char *word,
                                            size_t length,
                                            double threshold,
                                            const struct kmps_scan_options *options,
                                            void *memory,
                                            size_t size,
                                            const struct kmps_pattern **pattern,
                                            struct kmps_error *error);

/**
 * Describes a pattern. Cost: constant.
 */
kmps_status kmps_pattern_describe(const struct kmps_pattern *pattern,
                                  struct kmps_pattern_info *info,
                                  struct kmps_error *error);

/**
 * The memory for `kmps_stream_init`: `KMPS_TABLE_STREAM_SIZE` with a full table. Otherwise it is
 * linear in the window, times the states for a partial table of a model that is not deterministic.
 */
kmps_status kmps_stream_size(const struct kmps_pattern *pattern,
                             size_t *size,
                             struct kmps_error *error);

/**
 * Makes a stream in `memory`, at position 0. Cost: at most linear in its size.
 */
kmps_status kmps_stream_init(const struct kmps_pattern *pattern,
                             void *memory,
                             size_t size,
                             struct kmps_stream **stream,
                             struct kmps_error *error);

/**
 * Goes back to position 0, for a new text. Matches left by a pause are dropped.
 * Cost: constant with a full table.
 */
kmps_status kmps_stream_reset(struct kmps_stream *stream, struct kmps_error *error);

/**
 * Scans the next chunk, of any size. Each match goes to `callback` as soon as its last symbol is
 * read: by end, then start, then forward strand first.
 *
 * `consumed`, which may be NULL, gets `length` unless the callback pauses. To resume, feed the
 * bytes that were not consumed. A byte is consumed only once every match that ends with it has
 * been delivered, so nothing is lost or repeated.
 *
 * Cost with a full table: one look-up a symbol. On 64-bit targets long chunks are several times
 * faster a symbol than short ones, and take 25 KB of stack.
 */
kmps_status kmps_stream_feed(struct kmps_stream *stream,
                             const char *text,
                             size_t length,
                             kmps_match_callback callback,
                             void *context,
                             size_t *consumed,
                             struct kmps_error *error);

/**
 * Consumes the next chunk, and gives the number of matches that `kmps_stream_feed` would deliver
 * for it. With a full table the cost does not depend on that number.
 */
kmps_status kmps_stream_count(struct kmps_stream *stream,
                              const char *text,
                              size_t length,
                              uint64_t *count,
                              struct kmps_error *error);

/**
 * Ends the text, and resets the stream. For a pattern from `kmps_pattern_compile_containing`,
 * `callback` gets the answer, if there is one. Other patterns hold nothing back, and do not need
 * this call. Cost: at most the square of the window, in steps of the model.
 */
kmps_status kmps_stream_finish(struct kmps_stream *stream,
                               kmps_match_callback callback,
                               void *context,
                               struct kmps_error *error);

/**
 * The number of symbols consumed since the stream was made or reset. Cost: constant.
 */
kmps_status kmps_stream_position(const struct kmps_stream *stream,
                                 uint64_t *position,
                                 struct kmps_error *error);

/**
 * The memory that `kmps_motif_build` needs. Cost: constant.
 */
kmps_status kmps_motif_build_size(const char *alphabet,
                                  size_t letters,
                                  size_t columns,
                                  size_t *size,
                                  struct kmps_error *error);

/**
 * Builds in `memory` the model of a position matrix, which every call that takes a model accepts.
 *
 * `alphabet` is `letters` bytes, such as "ACGT". `counts[column * letters + letter]` may be
 * fractional. Each gets `pseudocount` added (0.25 is usual), then each column is scaled to sum to
 * 1. There are 1 to 4,096 columns; in an error, the state is the column. Both arrays may go
 * afterwards. Cost: linear in the matrix.
 */
kmps_status kmps_motif_build(const char *alphabet,
                             size_t letters,
                             const double *counts,
                             size_t columns,
                             double pseudocount,
                             void *memory,
                             size_t size,
                             const struct kmps_model **model,
                             struct kmps_error *error);

/**
 * The number of columns if `model` is a position matrix, however it was made; else 0.
 * Cost: linear in the matrix.
 */
kmps_status kmps_motif_columns(const struct kmps_model *model,
                               size_t *columns,
                               struct kmps_error *error);

/**
 * The scratch that `kmps_motif_threshold` needs: at most 200 KB beyond the matrix's own size.
 */
kmps_status kmps_motif_threshold_size(const struct kmps_model *model,
                                      size_t *size,
                                      struct kmps_error *error);

/**
 * The lowest log-odds score that a random string reaches with probability at most `pvalue`.
 * `background` is that string's frequency of each symbol; NULL with count 0 is uniform.
 * Cost: at most 4,352 steps for each cell of the matrix.
 */
kmps_status kmps_motif_threshold(const struct kmps_model *model,
                                 double pvalue,
                                 const double *background,
                                 size_t background_count,
                                 void *scratch,
                                 size_t size,
                                 struct kmps_motif_cutoff *cutoff,
                                 struct kmps_error *error);

/**
 * The memory that `kmps_motifs_compile` needs: for DNA, 80 bytes a column and at most 420 a motif
 * and strand. Cost: linear in the matrices.
 */
kmps_status kmps_motifs_compile_size(const struct kmps_model *const *models,
                                     size_t count,
                                     const struct kmps_motifs_options *options,
                                     size_t *size,
                                     struct kmps_error *error);

/**
 * Compiles `count` position matrices of one alphabet, each with its own threshold, in `memory`.
 * The models and arrays may go afterwards. Cost: linear in the matrices.
 */
kmps_status kmps_motifs_compile(const struct kmps_model *const *models,
                                const double *thresholds,
                                size_t count,
                                const struct kmps_motifs_options *options,
                                void *memory,
                                size_t size,
                                const struct kmps_motifs **motifs,
                                struct kmps_error *error);

/**
 * Fills `info`. Cost: constant.
 */
kmps_status kmps_motifs_describe(const struct kmps_motifs *motifs,
                                 struct kmps_motifs_info *info,
                                 struct kmps_error *error);

/**
 * Makes a stream at position 0 in `memory`. `motifs` must outlast it. Cost: the longest motif.
 */
kmps_status kmps_motif_stream_init(const struct kmps_motifs *motifs,
                                   void *memory,
                                   size_t size,
                                   struct kmps_motif_stream **stream,
                                   struct kmps_error *error);

/**
 * Takes `stream` back to position 0, for another text. Cost: constant.
 */
kmps_status kmps_motif_stream_reset(struct kmps_motif_stream *stream, struct kmps_error *error);

/**
 * Gives `callback` each match that ends in `text`: by end, start, strand, then motif.
 *
 * `consumed` is `length` unless the callback pauses. Feeding the rest then resumes, with nothing
 * lost or repeated: a byte is consumed once every match that ends with it has been given. Streams
 * may take turns with one `scratch`. Cost: linear in `length` and in the number of motifs.
 */
kmps_status kmps_motif_stream_feed(struct kmps_motif_stream *stream,
                                   const char *text,
                                   size_t length,
                                   kmps_motif_callback callback,
                                   void *context,
                                   void *scratch,
                                   size_t size,
                                   size_t *consumed,
                                   struct kmps_error *error);

/**
 * The memory that `kmps_model_trim` needs. Cost: constant.
 */
kmps_status kmps_model_trim_size(const struct kmps_model *model,
                                 size_t *size,
                                 struct kmps_error *error);

/**
 * Builds in `memory` the model without the states that no string of positive probability passes
 * through. As with every construction, the result is independent of the inputs, which may go, and
 * `KMPS_ERROR_INVALID_DATA` says that it would have no strings. Cost: linear in the model.
 */
kmps_status kmps_model_trim(const struct kmps_model *model,
                            void *memory,
                            size_t size,
                            const struct kmps_model **result,
                            struct kmps_error *error);

/**
 * The memory that `kmps_model_normalize` needs. Cost: constant.
 */
kmps_status kmps_model_normalize_size(const struct kmps_model *model,
                                      size_t *size,
                                      struct kmps_error *error);

/**
 * Builds in `memory` a trimmed model that loses no mass: each string's probability is divided by the
 * sum of them all. An endless model loses its dead ends, and each state's arcs are scaled to sum to 1.
 * Cost: one sparse linear system.
 */
kmps_status kmps_model_normalize(const struct kmps_model *model,
                                 void *memory,
                                 size_t size,
                                 const struct kmps_model **result,
                                 struct kmps_error *error);

/**
 * The memory that `kmps_model_minimize` needs. Cost: constant.
 */
kmps_status kmps_model_minimize_size(const struct kmps_model *model,
                                     size_t *size,
                                     struct kmps_error *error);

/**
 * Builds in `memory` the deterministic model with the fewest states and the same probabilities.
 * Weights within 1e-10, relatively, count as equal. `KMPS_ERROR_UNSUPPORTED` if `model` is not
 * deterministic. Cost: O(arcs log arcs), and one sparse linear system if the model loses mass.
 */
kmps_status kmps_model_minimize(const struct kmps_model *model,
                                void *memory,
                                size_t size,
                                const struct kmps_model **result,
                                struct kmps_error *error);

/**
 * The memory that `kmps_model_mixture` needs. Cost: linear in `count`.
 */
kmps_status kmps_model_mixture_size(const struct kmps_mixture_part *parts,
                                    size_t count,
                                    size_t *size,
                                    struct kmps_error *error);

/**
 * Builds in `memory` the model that picks one of `parts` by its weight and runs it. They must have
 * the same symbols, in any order, and be all endless or all not. Cost: linear in the models.
 */
kmps_status kmps_model_mixture(const struct kmps_mixture_part *parts,
                               size_t count,
                               void *memory,
                               size_t size,
                               const struct kmps_model **result,
                               struct kmps_error *error);

/**
 * The memory that always suffices for `kmps_model_product`. It allows for every pair of states,
 * so less usually works. Cost: linear in the models.
 */
kmps_status kmps_model_product_size(const struct kmps_model *left,
                                    const struct kmps_model *right,
                                    size_t *size,
                                    struct kmps_error *error);

/**
 * Builds in `memory` the trimmed model that gives each string the product of its two probabilities.
 * It loses mass; see `kmps_model_normalize`. Cost: linear in the arcs that can be reached.
 */
kmps_status kmps_model_product(const struct kmps_model *left,
                               const struct kmps_model *right,
                               void *memory,
                               size_t size,
                               const struct kmps_model **result,
                               struct kmps_error *error);

/**
 * The memory that always suffices for `kmps_model_restrict`. It allows for every pair of states,
 * so less usually works. Cost: constant.
 */
kmps_status kmps_model_restrict_size(const struct kmps_model *model,
                                     const struct kmps_dfa *dfa,
                                     size_t *size,
                                     struct kmps_error *error);

/**
 * Builds in `memory` the trimmed model in which the strings that `dfa` accepts keep their
 * probabilities, and the rest have none. An endless model gives one that stops as soon as `dfa`
 * accepts. Cost: linear in the arcs that can be reached.
 */
kmps_status kmps_model_restrict(const struct kmps_model *model,
                                const struct kmps_dfa *dfa,
                                void *memory,
                                size_t size,
                                const struct kmps_model **result,
                                struct kmps_error *error);

/**
 * The scratch that always suffices for `kmps_language_probability`. It allows for every pair of
 * states, so less usually works. Cost: constant.
 */
kmps_status kmps_language_probability_size(const struct kmps_model *model,
                                           const struct kmps_dfa *dfa,
                                           size_t *size,
                                           struct kmps_error *error);

/**
 * The log probability that the model's string is one that `dfa` accepts; for an endless model, that
 * some prefix of its output is. Cost: one sparse linear system over the pairs that can be reached.
 */
kmps_status kmps_language_probability(const struct kmps_model *model,
                                      const struct kmps_dfa *dfa,
                                      void *scratch,
                                      size_t size,
                                      double *log_probability,
                                      struct kmps_error *error);

/**
 * The memory that always suffices for `kmps_dfa_parse`. Cost: one pass over the text.
 */
kmps_status kmps_dfa_parse_size(const char *text,
                                size_t length,
                                size_t *size,
                                struct kmps_error *error);

/**
 * Builds a DFA in `memory` from `.pfa` text without the probabilities. The text may go afterwards.
 * Cost: linear in the text, and in states times symbols.
 */
kmps_status kmps_dfa_parse(const char *text,
                           size_t length,
                           void *memory,
                           size_t size,
                           const struct kmps_dfa **dfa,
                           struct kmps_error *error);

/**
 * The memory that `kmps_dfa_hamming` needs. Cost: constant.
 */
kmps_status kmps_dfa_hamming_size(const struct kmps_model *model,
                                  const char *word,
                                  size_t length,
                                  size_t edits,
                                  size_t *size,
                                  struct kmps_error *error);

/**
 * Builds in `memory` the DFA of the strings that differ from `word` by at most `edits`
 * substitutions. It copies the alphabet of `model`. Cost: length times edits times symbols.
 */
kmps_status kmps_dfa_hamming(const struct kmps_model *model,
                             const char *word,
                             size_t length,
                             size_t edits,
                             void *memory,
                             size_t size,
                             const struct kmps_dfa **dfa,
                             struct kmps_error *error);

/**
 * The memory that always suffices for `kmps_dfa_levenshtein`; less usually works. Cost: constant.
 */
kmps_status kmps_dfa_levenshtein_size(const struct kmps_model *model,
                                      const char *word,
                                      size_t length,
                                      size_t edits,
                                      size_t *size,
                                      struct kmps_error *error);

/**
 * Builds in `memory` the DFA of the strings that at most `edits` substitutions, insertions and
 * deletions make of `word`. It copies the alphabet of `model`. Cost: linear in the length, and
 * exponential in `edits`.
 */
kmps_status kmps_dfa_levenshtein(const struct kmps_model *model,
                                 const char *word,
                                 size_t length,
                                 size_t edits,
                                 void *memory,
                                 size_t size,
                                 const struct kmps_dfa **dfa,
                                 struct kmps_error *error);

/**
 * Sets `accepted` to 1 if the string is in the language, else 0. Cost: one look-up a symbol.
 */
kmps_status kmps_dfa_accepts(const struct kmps_dfa *dfa,
                             const char *text,
                             size_t length,
                             uint32_t *accepted,
                             struct kmps_error *error);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* KMPS_H */
