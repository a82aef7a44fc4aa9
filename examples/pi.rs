//! The README's example, through the library.

use sincert::{Error, Integral, Options};

fn main() -> Result<(), Error> {
    let integral = Integral::parse("1/sqrt(x*y)", ["x=0..1", "y=0..1-x"])?;
    println!("{}", integral.prove(&Options::new().digits(30))?);
    Ok(())
}
