// A square table of probabilities or counts, with or without the names of its states.
#ifndef EPSIM_MODEL_IO_TABLE_MATRIX_READER_H_
#define EPSIM_MODEL_IO_TABLE_MATRIX_READER_H_

#include "model/io/reading.h"

namespace epsim::internal {

void ReadMatrix(Input& input, Reading& reading);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_TABLE_MATRIX_READER_H_
