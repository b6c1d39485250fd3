tapegraph: 1
name: Dry
description: A bare wire, for setting a machine beside its input

connect: in -> out
