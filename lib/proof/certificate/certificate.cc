#include "epsim/certificate.h"

#include "base/out_of_memory.h"
#include "proof/certificate/certificate_data.h"

namespace epsim {

const Claim& Certificate::claim() const { return data_->claim; }

Certificate Certificate::WithReading(Reading reading) const {
  return internal::Guarded([&] {
    Certificate copy = *this;
    copy.reading_ = std::move(reading);
    return copy;
  });
}

}  // namespace epsim
