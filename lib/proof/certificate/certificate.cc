#include "epsim/certificate.h"

#include "base/out_of_memory.h"
#include "proof/certificate/certificate_data.h"

namespace epsim {

const Claim& Certificate::claim() const { return data_->claim; }

Certificate Certificate::WithReading(Reading reading) const try {
  Certificate copy = *this;
  copy.reading_ = std::move(reading);
  return copy;
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

}  // namespace epsim
