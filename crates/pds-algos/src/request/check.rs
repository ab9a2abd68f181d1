//! Refusing a request before any work is done, and fitting an error's advice to the request.

use super::Request;
use super::algorithm::Algorithm;
use crate::finish::Order;
use pds_geom::{Error, Remedy, Setting, combinations, message};

/// Refuses a count, a limit or a number of threads that is zero.
pub(crate) fn at_least_one(setting: Setting, value: Option<usize>) -> Result<(), Error> {
    if value == Some(0) { Err(Error::invalid(setting, "must be at least 1")) } else { Ok(()) }
}

impl Request {
    /// Checks each value, and that all can be done at once, with `more` settings of the job's own.
    pub(crate) fn check(&self, more: &[Setting]) -> Result<(), Error> {
        let (spec, settings) = (&self.spec, &self.settings);
        at_least_one(Setting::Count, settings.count)?;
        at_least_one(Setting::Limit, settings.limit)?;
        at_least_one(Setting::Threads, settings.threads)?;
        if let Some((index, parts)) = settings.shard.filter(|(index, parts)| index >= parts) {
            let rule = format!(
                "counts from 0, so its index must be below the number of parts, not {index} of {parts}"
            );
            return Err(Error::invalid(Setting::Shard, rule));
        }
        settings.options.check(settings.algorithm.info())?;
        spec.check_with(&[&settings.given(), more].concat())?;

        let orders_all = settings.order == Order::Farthest && more.contains(&Setting::Points);
        let has_amount = settings.count.is_some() || spec.counts.is_some() || orders_all;
        if !spec.distance.is_known() && !has_amount && !more.contains(&Setting::Sizes) {
            let error = Error::unsupported("nothing says how far apart the points are")
                .advise(Remedy::Give(Setting::MinDistance))
                .advise(Remedy::Give(Setting::Count));
            return Err(self.advise(error));
        }
        settings.attributes.iter().try_for_each(|attribute| attribute.check(self))
    }

    /// Checks a request in a region against its algorithm's row of the table of samplers.
    pub(crate) fn check_algorithm(&self) -> Result<(), Error> {
        let Some(lack) = self.lack_of(self.settings.algorithm) else {
            return Ok(());
        };
        let error = Error::unsupported(message!(self.settings.algorithm.info().name, lack));
        // Where the default cannot serve, best-candidate spreads a count best, and Bridson's fills fastest.
        let is_counted = self.settings.count.is_some();
        let second = if is_counted { Algorithm::BestCandidate } else { Algorithm::Bridson };
        let others = [Algorithm::Field, second].map(|other| other.info().name);
        let choices = others.into_iter().map(|name| Remedy::Choose(Setting::Algorithm, name));
        Err(self.advise(choices.fold(error, Error::advise)))
    }

    /// What `algorithm` cannot do of this request, worded to follow its name.
    fn lack_of(&self, algorithm: Algorithm) -> Option<pds_geom::Message> {
        let (info, settings) = (algorithm.info(), &self.settings);
        let dimension = self.spec.place.dimension();
        if !(info.min_dimension..=info.max_dimension).contains(&dimension) {
            return Some(format!(" does not work in {dimension} dimensions").into());
        }
        let lacks = |setting: &Setting| match setting {
            Setting::Periodic => !info.periodic,
            Setting::Ball | Setting::Polygon | Setting::Mask | Setting::Shape | Setting::Within => {
                !info.shapes
            }
            _ => false,
        };
        if let Some(setting) = self.spec.given().into_iter().find(lacks) {
            return Some(message!(" cannot be combined with ", setting));
        }
        let patches = ", since it fills one patch after another";
        if info.arrival_order {
            None
        } else if settings.order == Order::Arrival {
            Some(message!(" has no arrival order for ", Setting::Order, patches))
        } else if settings.lloyd > 0 && settings.limit.is_some() {
            Some(message!(
                " cannot be given both ",
                Setting::Lloyd,
                " and ",
                Setting::Limit,
                patches
            ))
        } else {
            None
        }
    }

    /// Leaves only those of an error's ways out that this request can take.
    #[must_use]
    pub fn advise(&self, mut error: Error) -> Error {
        let (spec, settings) = (&self.spec, &self.settings);
        let Some(remedies) = error.remedies_mut() else {
            return error;
        };
        for remedy in remedies.iter_mut() {
            *remedy = match remedy {
                Remedy::Raise(Setting::MinDistance) if settings.count.is_some() => {
                    Remedy::Lower(Setting::Count)
                }
                Remedy::Raise(Setting::MinDistance) if !spec.distance.is_known() => {
                    Remedy::Lower(Setting::Counts)
                }
                Remedy::Give(Setting::Limit) if settings.limit.is_some() => {
                    Remedy::Lower(Setting::Limit)
                }
                _ => continue,
            };
        }
        remedies.retain(|remedy| match remedy {
            Remedy::Choose(Setting::Algorithm, name) => {
                name.parse().is_ok_and(|other| self.lack_of(other).is_none())
            }
            Remedy::Give(Setting::Limit) => {
                settings.lloyd == 0 || settings.algorithm.info().arrival_order
            }
            _ => true,
        });
        let given = [spec.given(), settings.given()].concat();
        combinations::keep_possible_remedies(error, &given, Some(spec.place.dimension()))
    }
}
