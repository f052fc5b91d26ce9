//! The tables of frame times.

use glkit::{Error, Image, Result};
use glkit_examples::{Desktop, fraction_differing};

use crate::driver::{Driver, Drivers, best_in_turns};
use crate::options::Options;
use crate::player::Job;
use crate::{glmark2, scenes};

/// Two pictures agree if under this share of their pixels differ by more than [`TOLERANCE`].
const MOST_DIFFERING: f64 = 0.01;
const TOLERANCE: u8 = 8;

/// A set of scenes, and how to run one.
struct Suite<'a> {
    name: &'static str,
    scenes: &'a [&'static str],
    time: &'a dyn Fn(&Driver, &str) -> Result<f64>,
    picture: &'a dyn Fn(&Driver, &str) -> Result<Image>,
}

pub fn report(options: &Options, drivers: &Drivers) -> Result {
    let desktop = std::cell::LazyCell::new(Desktop::start);
    let own = Suite {
        name: "own",
        scenes: &scenes::NAMES,
        time: &|driver, scene| Ok(Job::new(scene, options.seconds).run_on(driver)?.frame_ms),
        picture: &|driver, scene| {
            let path = drivers.folder.join("picture.png");
            Job {
                picture: Some(path.clone()),
                ..Job::new(scene, 0.0)
            }
            .run_on(driver)?;
            Image::open(path)
        },
    };
    let glmark2 = Suite {
        name: "glmark2",
        scenes: &glmark2::SCENES,
        time: &|driver, scene| glmark2::time(driver, &desktop, scene, options.seconds),
        picture: &|driver, scene| glmark2::picture(driver, &desktop, scene),
    };
    let disagreeing = [
        own.report(options, drivers)?,
        glmark2.report(options, drivers)?,
    ]
    .concat();
    if disagreeing.is_empty() {
        return Ok(());
    }
    Err(Error::other(format!(
        "the pictures disagree in {}",
        disagreeing.join(", ")
    )))
}

impl Suite<'_> {
    /// Prints the table, and returns the scenes whose pictures disagree.
    fn report(&self, options: &Options, drivers: &Drivers) -> Result<Vec<&'static str>> {
        let wanted = self
            .scenes
            .iter()
            .filter(|scene| options.wants(self.name, scene));
        let mut ours = vec![drivers.ours.clone()];
        ours.extend(
            options
                .avx2
                .then(|| drivers.ours.with("GLKIT_SIMD", "avx2")),
        );
        let mut contestants = ours.clone();
        contestants.extend((!options.alone).then(|| drivers.llvmpipe.clone()));

        let (mut ratios, mut disagreeing) = (vec![Vec::new(); ours.len()], Vec::new());
        for (row, &scene) in wanted.enumerate() {
            if row == 0 {
                let avx2 = if options.avx2 { "    AVX2" } else { "" };
                println!(
                    "\n{:<48} ours, ms  llvmpipe   ratio{avx2}  differing",
                    self.name
                );
            }
            let times = best_in_turns(options.rounds, &contestants, |driver| {
                (self.time)(driver, scene)
            })?;
            print!("{scene:<48.48} {:8.2}", times[0]);
            if let Some(theirs) = times.get(ours.len()) {
                print!("{theirs:10.2}");
                for (ratios, time) in ratios.iter_mut().zip(&times) {
                    ratios.push(theirs / time);
                    print!("{:8.2}", theirs / time);
                }
            }
            if options.compare_pictures {
                let differing = self.compare(options, drivers, scene)?;
                print!("{:10.3}%", differing * 100.0);
                disagreeing.extend((differing >= MOST_DIFFERING).then_some(scene));
            }
            println!();
        }
        if ratios[0].len() > 1 {
            print_summary("Geometric mean", &ratios, geometric_mean);
            print_summary("Lowest", &ratios, |ratios| {
                ratios.iter().copied().fold(f64::INFINITY, f64::min)
            });
        }
        Ok(disagreeing)
    }

    fn compare(&self, options: &Options, drivers: &Drivers, scene: &str) -> Result<f64> {
        let picture = |driver: &Driver| -> Result<Image> {
            let image = (self.picture)(driver, scene)?;
            if let Some(folder) = &options.pictures {
                let name = scene.replace(|letter: char| !letter.is_alphanumeric(), "-");
                std::fs::create_dir_all(folder)?;
                image.save_png(folder.join(format!("{name}.{}.png", driver.name)))?;
            }
            Ok(image)
        };
        Ok(fraction_differing(
            &picture(&drivers.ours)?,
            &picture(&drivers.llvmpipe)?,
            TOLERANCE,
        ))
    }
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

fn print_summary(label: &str, columns: &[Vec<f64>], figure: impl Fn(&[f64]) -> f64) {
    let figures: String = columns
        .iter()
        .map(|ratios| format!("{:8.2}", figure(ratios)))
        .collect();
    println!("{label:<67}{figures}");
}
