//! The extension module `errw._core`. It converts, detaches and calls the crate; `_core.pyi` describes it.

mod call;
mod digraph;
mod graph;
mod graph_methods;
mod groups;
mod layout;
mod models;
mod open_walk;
mod readers;
mod sequence;
mod strongest;
mod terms;
mod walk;
mod workbook;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::call::{check_memory, free_memory};
    #[pymodule_export]
    use crate::digraph::DiGraph;
    #[pymodule_export]
    use crate::graph::Graph;
    #[pymodule_export]
    use crate::layout::lay_out;
    #[pymodule_export]
    use crate::models::Model;
    #[pymodule_export]
    use crate::open_walk::{Evidence, Observed};
    #[pymodule_export]
    use crate::readers::{Sifter, wos_fields};
    #[pymodule_export]
    use crate::sequence::{first_seen, shuffle, subsequence_counts};
    #[pymodule_export]
    use crate::strongest::strongest_products;
    #[pymodule_export]
    use crate::terms::{Matcher, Words};
    #[pymodule_export]
    use crate::walk::{Steps, Walk};
    #[pymodule_export]
    use crate::workbook::{
        measure_ods, measure_xls, measure_xlsb, measure_xlsx, xlsb_sheet_ids, xml_attributes,
    };

    #[pymodule_export]
    #[expect(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
