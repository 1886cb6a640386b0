//! The runs of one length that occur more than once.

use crate::Result;
use crate::memory::{prefetch, reserved_huge, zeroed_huge};

/// Marks a tally that has become a place in `starts`.
const PLACED: u32 = 1 << 31;
const AHEAD: usize = 32;

pub(super) struct Recurring {
    /// Where each run starts. Equal runs form a group, and `ends` tells where in here each group ends.
    starts: Vec<u32>,
    ends: Vec<u32>,
    /// For each code, and for the end of the sequence after them: scratch, which is 0 between groups.
    tallies: Vec<u32>,
    /// Scratch: the starts of one group, each with the code that follows its run.
    members: Vec<[u32; 2]>,
}

impl Recurring {
    /// The empty runs of a sequence of `n` items, which are all equal.
    pub fn of_no_length(n: usize, alphabet: usize) -> Result<Self> {
        let mut starts = reserved_huge(n)?;
        starts.extend(0..n as u32);
        Ok(Self {
            starts,
            ends: vec![n as u32],
            tallies: zeroed_huge(alphabet + 1)?,
            members: reserved_huge(n)?,
        })
    }

    pub fn len(&self) -> usize {
        self.starts.len()
    }

    /// How many runs equal an earlier one.
    pub fn repeats(&self) -> usize {
        self.starts.len() - self.ends.len()
    }

    /// Gives each run one more item, `following[start]`, and drops those that then occur only once.
    pub fn lengthen(&mut self, following: &[u32]) -> Result<()> {
        let beyond_the_end = self.tallies.len() as u32 - 1;
        let groups = std::mem::replace(&mut self.ends, reserved_huge(self.starts.len() / 2)?);
        let mut first = 0;
        for end in groups {
            self.members.clear();
            self.members.extend((first..end as usize).map(|index| {
                prefetch(following, self.starts.get(index + AHEAD).map_or(0, |&later| later as usize));
                let start = self.starts[index];
                [start, following.get(start as usize).copied().unwrap_or(beyond_the_end)]
            }));
            self.split_members();
            first = end as usize;
        }
        self.starts.truncate(self.kept() as usize);
        Ok(())
    }

    /// The starts that the new groups hold so far. They never reach those of an old group that is yet to be read.
    fn kept(&self) -> u32 {
        self.ends.last().copied().unwrap_or(0)
    }

    /// Makes a group of the members with each code, if they are several.
    fn split_members(&mut self) {
        let mut kept = self.kept();
        self.members.iter().for_each(|&[_, code]| self.tallies[code as usize] += 1);
        for &[start, code] in &self.members {
            let tally = &mut self.tallies[code as usize];
            if *tally == 1 {
                continue;
            }
            if *tally < PLACED {
                kept += std::mem::replace(tally, PLACED | kept);
                self.ends.push(kept);
            }
            self.starts[(*tally & !PLACED) as usize] = start;
            *tally += 1;
        }
        self.members.iter().for_each(|&[_, code]| self.tallies[code as usize] = 0);
    }
}
