#pragma once

#include "google/protobuf/descriptor.h"
#include "google/protobuf/message.h"

// Which replicas can read a job whole. A job is stored with a revision, and a replica claims only
// those whose revision is at most its own. Revision 0 is release 1.0.

namespace ballast {

// This build's revision: the number of fields and enum values in a problem and its options. No
// release removes one, so a later release never has a lower number.
int OwnApiRevision();

// 0 if `message`, a problem or options, uses only what release 1.0 had, and otherwise
// OwnApiRevision().
int ApiRevisionFor(const google::protobuf::Message& message);

// Whether release 1.0 had this part of a problem or of options.
bool IsInFirstRelease(const google::protobuf::FieldDescriptor& field);
bool IsInFirstRelease(const google::protobuf::EnumValueDescriptor& value);

}  // namespace ballast
