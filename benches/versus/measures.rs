//! The figures that are not frame times: start-up, memory, threads and scaling.

use glkit::Result;

use crate::driver::{Drivers, best_in_turns};
use crate::options::Options;
use crate::player::Job;
use crate::scenes;
use crate::speed::geometric_mean;

type Measure = fn(&Options, &Drivers) -> Result;

pub fn report(options: &Options, drivers: &Drivers) -> Result {
    let measures: [(&str, Measure); 4] = [
        ("start-up", start_up),
        ("memory", memory),
        ("threads", threads),
        ("scaling", scaling),
    ];
    for (name, measure) in measures {
        if options.wants("measures", name) {
            measure(options, drivers)?;
        }
    }
    Ok(())
}

fn start_up(options: &Options, drivers: &Drivers) -> Result {
    println!("\nProcess start to first finished frame, llvmpipe's shader cache off");
    let both = [
        drivers.ours.clone(),
        drivers.llvmpipe.with("MESA_SHADER_CACHE_DISABLE", "true"),
    ];
    for scene in ["planet", "ball"] {
        let job = Job::new(scene, 0.0);
        let best = best_in_turns(3 * options.rounds, &both, |driver| {
            Ok(job.run_on(driver)?.first_frame_ms)
        })?;
        println!(
            "  {scene:<12} ours {:6.1} ms, llvmpipe {:6.1} ms: {:.2} times sooner",
            best[0],
            best[1],
            best[1] / best[0]
        );
    }
    Ok(())
}

fn memory(options: &Options, drivers: &Drivers) -> Result {
    println!("\nPeak resident memory, the planet at 1920x1080");
    let job = Job {
        size: [1920, 1080],
        ..Job::new("planet", options.seconds)
    };
    let best = best_in_turns(
        options.rounds,
        &[&drivers.ours, &drivers.llvmpipe],
        |driver| Ok(job.run_on(driver)?.peak_mib),
    )?;
    println!(
        "  ours {:.1} MiB, llvmpipe {:.1} MiB: {:.2} of it",
        best[0],
        best[1],
        best[0] / best[1]
    );
    Ok(())
}

fn threads(options: &Options, drivers: &Drivers) -> Result {
    println!("\nTwo threads against one");
    let both = ["1", "2"].map(|count| drivers.ours.with("GLKIT_THREADS", count));
    let mut ratios = Vec::new();
    for scene in scenes::NAMES {
        let job = Job::new(scene, options.seconds);
        let best = best_in_turns(options.rounds, &both, |driver| {
            Ok(job.run_on(driver)?.frame_ms)
        })?;
        println!("  {scene:<14} {:.2}", best[0] / best[1]);
        ratios.push(best[0] / best[1]);
    }
    println!("  Geometric mean {:.2}", geometric_mean(&ratios));
    Ok(())
}

fn scaling(options: &Options, drivers: &Drivers) -> Result {
    println!("\nTen times the work");
    let cases = [
        ("triangles", "mesh", [1280, 720], 10),
        ("draws", "small-draws", [1280, 720], 10),
        ("pixels", "planet", [4048, 2277], 1),
    ];
    for (work, scene, size, load) in cases {
        let usual = Job::new(scene, options.seconds);
        let tenfold = Job {
            size,
            load,
            ..usual.clone()
        };
        let mut drawing_mib = 0.0;
        let best = best_in_turns(options.rounds, &[usual, tenfold], |job| {
            let outcome = job.run_on(&drivers.ours)?;
            drawing_mib = outcome.peak_mib - outcome.loaded_mib;
            Ok(outcome.frame_ms)
        })?;
        println!(
            "  {work:<10} {:5.2} times the time; peak memory {drawing_mib:.0} MiB above the loaded scene's",
            best[1] / best[0]
        );
    }
    Ok(())
}
