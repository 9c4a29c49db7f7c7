format: jb-book
root: book/index
chapters:
  - glob: notebooks/homer_li/*
  - glob: notebooks/fifth/*
  - file: book/ledger
  - file: book/errata
