//! The paper's Fig. 2a in numbers: more reinforcement, fewer discoveries.
//!
//! Run it with `cargo run --release --example heaps`.

use errw::{Run, Walk, generators};

fn main() -> errw::Result<()> {
    let (steps, seed) = (50_000, 1);
    let graph = generators::small_world(100_000, 1, 0.02, seed)?;
    println!("dw\tmean number of nodes found in {steps} steps");
    for dw in [0.0, 0.01, 0.1, 1.0] {
        let mean = Run::new(steps, seed).simulate(&Walk::new(&graph, dw), 100)?.mean();
        println!("{dw}\t{:.2}", mean[mean.len() - 1]);
    }
    Ok(())
}
