//! SplitMix64. It is cheap enough to seed afresh for each work, and no upgrade changes what a seed
//! gives.

pub struct Random(u64);

impl Random {
    /// Streams of one seed are independent of each other.
    pub fn new(seed: u64, stream: u64) -> Self {
        Self(Self(seed).draw() ^ Self(!stream).draw())
    }

    fn draw(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    pub fn below(&mut self, end: u64) -> u64 {
        self.draw() % end
    }

    pub fn percent(&mut self, chance: u64) -> bool {
        self.below(100) < chance
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len() as u64) as usize]
    }

    /// A rank below `end`, with a chance proportional to 1 / (rank + `flatness`).
    pub fn zipf(&mut self, end: u64, flatness: f64) -> u64 {
        let fraction = (self.draw() >> 11) as f64 / (1_u64 << 53) as f64;
        let rank = flatness * (end as f64 / flatness + 1.0).powf(fraction) - flatness;
        (rank as u64).min(end - 1)
    }
}
