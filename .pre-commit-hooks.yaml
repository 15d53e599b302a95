# One process takes all the files: alnoms has its own threads, and prints one summary.

- id: alnoms
  name: alnoms
  description: Fail on Python that slows down faster than its input grows
  entry: alnoms scan --force-exclude
  language: node
  types_or: [python, jupyter]
  require_serial: true
  minimum_pre_commit_version: "2.9.2"

- id: alnoms-fix
  name: alnoms fix
  description: Apply the safe patches for accidentally quadratic Python
  entry: alnoms fix --apply --force-exclude
  language: node
  types_or: [python, jupyter]
  require_serial: true
  minimum_pre_commit_version: "2.9.2"
