version: v2
lint:
  use: [STANDARD, COMMENTS]
  # Google's AIPs 131, 133, 135 and 136 have these calls return the Job itself, or Empty.
  # A public import keeps a type that has moved to another file where generated code has it.
  except: [RPC_REQUEST_RESPONSE_UNIQUE, RPC_RESPONSE_STANDARD_NAME, IMPORT_NO_PUBLIC]
breaking:
  use: [PACKAGE]
