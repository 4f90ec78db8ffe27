//! Finds the documents that a query asks for.

use super::Malformed;
use super::clause::Node;
use super::documents::Collection;
use crate::agenda::Point;
use crate::catalog::Bits;

pub fn matches(collection: &Collection, node: &Node) -> Result<Bits, Malformed> {
    let scope = &collection.scope;
    let those = |test: &dyn Fn(usize) -> bool| {
        let mut bits = Bits::with_capacity(scope.len());
        bits.extend(scope.ones().filter(|&index| test(index)));
        bits
    };
    let placed =
        |test: &dyn Fn(Point) -> bool| those(&|index| collection.point(index).is_some_and(test));
    Ok(match node {
        Node::All(members) => members.iter().try_fold(scope.clone(), |all, member| {
            Ok(&all & &matches(collection, member)?)
        })?,
        Node::Any(members) => members.iter().try_fold(those(&|_| false), |any, member| {
            Ok(&any | &matches(collection, member)?)
        })?,
        Node::Not(member) => scope ^ &matches(collection, member)?,
        Node::Text(searched, needle) => {
            let found = collection
                .find(needle, *searched)
                .ok_or_else(|| Malformed("In q, a wildcard is too costly.".into()))?;
            &found & scope
        }
        Node::Reference(reference, value) => {
            those(&|index| collection.refers_to(index, *reference, value))
        }
        Node::Date(field, span) => those(&|index| collection.has_date(index, *field, *span)),
        Node::Featured(wanted) => those(&|index| collection.is_featured(index) == *wanted),
        Node::Box(south_west, north_east) => {
            placed(&|point| point.is_within(*south_west, *north_east))
        }
        Node::Circle(centre, metres) => placed(&|point| point.metres_to(*centre) <= *metres),
    })
}
