//! Wraps flex items into lines, and grows or shrinks them to fill each (sections 9.3 and 9.7).

use super::Container;
use super::item::Item;

/// Items may overfill a line by this much without wrapping, as rounding alone can make them.
const TOLERANCE: f32 = 0.01;

pub struct Line<'a> {
    pub items: &'a mut [Item],
    /// Its cross size.
    pub thickness: f32,
    /// How far the items that are aligned by their baselines reach on each side of that.
    pub ascent: f32,
    pub descent: f32,
}

/// Puts as many items on each line as fit in `limit`.
pub(super) fn wrap<'a>(
    container: &Container,
    mut items: &'a mut [Item],
    limit: f32,
) -> Vec<Line<'a>> {
    let main = container.main;
    let mut lines = Vec::new();
    while !items.is_empty() {
        let mut count = 0;
        let mut length = 0.0;
        for item in items.iter() {
            length += item.main_size + item.sizing.margins(main);
            let overflows = length + container.gaps(main, count + 1) > limit + TOLERANCE;
            if overflows && count > 0 && container.wraps() {
                break;
            }
            count += 1;
        }
        let (taken, rest) = items.split_at_mut(count);
        items = rest;
        lines.push(Line {
            items: taken,
            thickness: 0.0,
            ascent: f32::MIN,
            descent: f32::MIN,
        });
    }
    lines
}

impl Line<'_> {
    /// The length of its items at their present sizes, with their margins and the gaps.
    pub(super) fn length(&self, container: &Container) -> f32 {
        let main = container.main;
        let outer_size = |item: &Item| item.main_size + item.sizing.margins(main);
        let sum: f32 = self.items.iter().map(outer_size).sum();
        sum + container.gaps(main, self.items.len())
    }

    /// Grows or shrinks the items towards filling `length`.
    pub(super) fn flex(&mut self, container: &Container, length: f32) {
        let main = container.main;
        let grows = self.length(container) < length;
        let factor = |item: &Item| if grows { item.grow } else { item.shrink };
        // A large item gives up more than a small one.
        let weight = |item: &Item| match grows {
            true => item.grow,
            false => item.shrink * (item.base_size - item.sizing.edges[main]),
        };
        let can_flex = |item: &Item| match grows {
            true => item.grow > 0.0 && item.base_size <= item.main_size,
            false => item.shrink > 0.0 && item.base_size >= item.main_size,
        };
        let mut flexible: Vec<_> = (0..self.items.len())
            .filter(|&index| can_flex(&self.items[index]))
            .collect();

        let mut initial_free = None;
        while !flexible.is_empty() {
            let mut factors = 0.0;
            let mut weights = 0.0;
            for &index in &flexible {
                let item = &mut self.items[index];
                item.main_size = item.base_size;
                factors += factor(item);
                weights += weight(item);
            }
            let mut free = length - self.length(container);
            // Factors that add up to less than one take only that part of the space.
            let part = *initial_free.get_or_insert(free) * factors;
            if factors < 1.0 && part.abs() < free.abs() {
                free = part;
            }

            let mut violations = Vec::with_capacity(flexible.len());
            for &index in &flexible {
                let item = &mut self.items[index];
                let share = weight(item) / weights;
                let target = item.base_size + if share.is_finite() { free * share } else { 0.0 };
                item.main_size = item.sizing.clamp(target, main);
                violations.push(item.main_size - target);
            }
            // The items that their limits push the way of the total stay there. The rest try again.
            let total: f32 = violations.iter().sum();
            let tries_again = |violation: f32| {
                (total > 0.0 && violation <= 0.0) || (total < 0.0 && violation >= 0.0)
            };
            flexible = (flexible.into_iter().zip(violations))
                .filter(|&(_, violation)| tries_again(violation))
                .map(|(index, _)| index)
                .collect();
        }
    }

    /// Makes the line as thick as its items need.
    pub(super) fn fit_items(&mut self, container: &Container) {
        for item in self.items.iter() {
            let mut needed = item.cross_size + item.sizing.margins(container.cross);
            if item.is_baseline_aligned() {
                self.ascent = self.ascent.max(item.ascent);
                self.descent = self.descent.max(needed - item.ascent);
                needed = self.ascent + self.descent;
            }
            self.thickness = self.thickness.max(needed);
        }
    }
}
