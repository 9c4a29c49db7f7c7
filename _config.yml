title: stochdev-lite
author: the stochdev-lite authors
copyright: "2026"
only_build_toc_files: true
# Without ".*", Sphinx walks .venv.
exclude_patterns: [".*", "**/.ipynb_checkpoints", _build, benchmarks, data, stochdev_lite, tests]

repository:
  # Set this to the GitHub address, and the source, Binder and Colab buttons appear.
  url: ""
  branch: main

bibtex_bibfiles: [book/references.bib]

execute:
  execute_notebooks: force
  timeout: 900

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - stochdev_lite._book
  config:
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    numfig: false
    bibtex_reference_style: author_year
    myst_heading_anchors: 3
    html_static_path: [book/_static]
    html_css_files: [book.css]
    default_role: code
    napoleon_custom_sections: [[Attributes, params_style]]
    napoleon_attr_annotations: false
    napoleon_use_param: false
    napoleon_use_rtype: false
    autodoc_typehints: none
    autodoc_member_order: bysource
    add_module_names: false
    toc_object_entries: false
