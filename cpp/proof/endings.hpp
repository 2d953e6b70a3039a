// From a method's trail to the ending of its proof.
#pragma once

#include "method/trail.hpp"
#include "proof/ledger.hpp"

namespace loenda {

// Afterwards the trail's formula has the checker's numbers and roles. If the empty clause has
// turned up, the trail is that of a search.
void write_first_stage(Trail& trail, Ledger& ledger, Control& control);

// Of a circuit it writes only the first line.
void write_ending(const Trail& trail, Ledger& ledger, ProofWriter& writer);

}  // namespace loenda
